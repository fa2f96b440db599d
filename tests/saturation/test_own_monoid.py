"""Two-sided saturation through the public interface, with monoids that are not ours."""

from random import Random

import pytest

import rprs
from tests.support import generators
from tests.support.reference import words


class Subwords:
    """The labels of a run in order, where a scattered subword is better. It does not commute."""

    unit = ""

    def product(self, first, second):
        return first + second

    def is_at_most(self, smaller, bigger):
        rest = iter(bigger)
        return all(label in rest for label in smaller)

    def reverse(self, labels):
        return labels[::-1]


def minimal_runs(rules, start):
    found = {start: [""]}
    queue = [(start, "")]
    for word, labels in queue:
        for left, right, label in rules:
            if word.startswith(left):
                known = found.setdefault(following := right + word[len(left) :], [])
                if not any(Subwords().is_at_most(old, labels + label) for old in known):
                    known.append(labels + label)
                    queue.append((following, labels + label))
    return found


@pytest.mark.parametrize("seed", range(60))
def test_annotations_are_those_of_the_minimal_runs(seed):
    system = generators.system(Random(seed), finite=True)
    rules = [(left, right, str(index)) for index, (_, left, right, _) in enumerate(system.rules)]
    reachability = rprs.saturate(rules, Subwords())
    for source in words("ab", 3):
        expected = minimal_runs(rules, source)
        for target in words("ab", 3):
            assert sorted(reachability.annotations(source, target)) == sorted(
                expected.get(target, [])
            )


def test_an_empty_left_side_is_refused():
    with pytest.raises(ValueError, match="index 1 has an empty left side"):
        rprs.saturate([("a", "", "x"), ("", "a", "y")], Subwords())
