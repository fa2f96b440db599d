"""Two-sided saturation through the public interface, with a monoid that does not commute."""

from random import Random

import pytest

import rprs
from tests.support import generators
from tests.support.reference import words


class Ends:
    """A run's first and last label and its length. Runs with equal ends compare by length."""

    unit = ("", 0)

    def product(self, first, second):
        labels = first[0] + second[0]
        return labels[:1] + labels[-1:], first[1] + second[1]

    def is_at_most(self, smaller, bigger):
        return smaller[0] == bigger[0] and smaller[1] <= bigger[1]

    def reverse(self, run):
        return run[0][::-1], run[1]


def minimal_runs(rules, start):
    found = {start: {"": 0}}
    queue = [(start, Ends.unit)]
    for word, run in queue:
        for left, right, step in rules:
            if word.startswith(left):
                following, (ends, length) = right + word[len(left) :], Ends().product(run, step)
                if ends not in found.setdefault(following, {}):
                    found[following][ends] = length
                    queue.append((following, (ends, length)))
    return found


@pytest.mark.parametrize("seed", range(60))
def test_annotations_are_those_of_the_minimal_runs(seed):
    system = generators.system(Random(seed), finite=True)
    rules = [
        (left, right, (str(index) * 2, 1)) for index, (_, left, right, _) in enumerate(system.rules)
    ]
    reachability = rprs.saturate(rules, Ends())
    for source in words("ab", 3):
        expected = minimal_runs(rules, source)
        for target in words("ab", 3):
            assert sorted(reachability.annotations(source, target)) == sorted(
                expected.get(target, {}).items()
            )


def test_an_empty_left_side_is_refused():
    with pytest.raises(ValueError, match="index 1 has an empty left side"):
        rprs.saturate([("a", "", Ends.unit), ("", "a", Ends.unit)], Ends())
