"""Regular sets against Python's `re`, on alphabets on both sides of the diagrams' two forms."""

import re
from itertools import islice
from random import Random

import pytest

from tests.support.harness import Solver
from tests.support.reference import words


def regex(rng, depth):
    """Its text, and a test of membership."""
    if depth == 0:
        text = rng.choice(["a", "b", "c", "any", "eps", "empty"])
        pattern = {"any": ".", "eps": "", "empty": "(?!)"}.get(text, text)
        return text, lambda word: bool(re.fullmatch(pattern, word))
    (left, first), (right, second) = regex(rng, depth - 1), regex(rng, rng.randrange(depth))

    def repeats(word, least, most):
        rests = (word[cut:] for cut in range(1, len(word) + 1) if first(word[:cut]))
        if not word:
            return least <= 0 or first("")
        return most > 0 and any(repeats(rest, least - 1, most - 1) for rest in rests)

    return rng.choice(
        [
            (f"({left} | {right})", lambda w: first(w) or second(w)),
            (f"({left} & {right})", lambda w: first(w) and second(w)),
            (
                f"({left} {right})",
                lambda w: any(first(w[:i]) and second(w[i:]) for i in range(len(w) + 1)),
            ),
            (f"(~{left})", lambda w: not first(w)),
            (f"({left}*)", lambda w: repeats(w, 0, 9)),
            (f"({left}+)", lambda w: repeats(w, 1, 9)),
            (f"({left}{{2,3}})", lambda w: repeats(w, 2, 3)),
        ]
    )


@pytest.mark.parametrize("symbols", ["abc", "abcdefghijk"])
@pytest.mark.parametrize("seed", range(40))
def test_a_set_holds_the_words_of_its_expression(seed, symbols):
    text, holds = regex(Random(seed), 3)
    solver = Solver(f"symbols {' '.join(symbols)}\nset S = {text}\nset Same = ~~S | S & S")
    structure, sets = solver.engine.structure, solver.checked.meanings.sets
    language, mirrored = structure.language(sets["S"]), structure.language(sets["S"], mirrored=True)
    for word in words(symbols[:3] + symbols[3:][-1:], 4):
        assert (
            (structure.word(word) in language)
            == holds(word)
            == (structure.word(word[::-1]) in mirrored)
        )
    assert language == structure.language(sets["Same"])
    members = ["".join(structure.names(word)) for word in islice(language.words(), 20)]
    assert [word for word in members if len(word) <= 2] == [
        w for w in words(symbols, 2) if holds(w)
    ][:20]
