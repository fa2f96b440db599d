"""The laws of an annotation monoid, and that a profile says what its ops do."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rprs._automata.counters.profiles import TooNarrowError, actions, profiles
from tests.support.reference import perform

OPS = st.lists(
    st.tuples(st.sampled_from(["inc", "inc", "reset"]), st.integers(0, 1), st.integers(1, 3)),
    max_size=5,
)
MONOIDS = st.sampled_from([profiles(2, 32), actions(2)])
EXACT = profiles(2, 32)


def peak(ops):
    return perform(ops, {0: 0, 1: 0})[1]


@given(MONOIDS, OPS, OPS, OPS)
def test_monoid_with_involution(monoid, first, second, third):
    a, b, c = map(monoid.of_ops, (first, second, third))
    product, reverse = monoid.product, monoid.reverse
    assert product(product(a, b), c) == product(a, product(b, c))
    assert product(a, monoid.unit) == a == product(monoid.unit, a)
    assert product(a, b) == monoid.of_ops(first + second)
    assert reverse(a) == monoid.of_ops(first[::-1])
    assert reverse(product(a, b)) == product(reverse(b), reverse(a))
    assert monoid.of_ops(monoid.to_ops(a)) == a


@given(MONOIDS, OPS, OPS, OPS, st.data())
def test_the_order_is_compatible(monoid, ops, before, after, data):
    cheaper = [op for op in ops if op[0] == "reset" or data.draw(st.booleans())]
    cheaper.insert(data.draw(st.integers(0, len(cheaper))), ("reset", 0, 1))
    small, big = monoid.of_ops(cheaper), monoid.of_ops(ops)
    assert monoid.is_at_most(small, big)
    assert small <= big
    assert monoid.is_at_most(big, small) == (small == big)
    assert monoid.is_at_most(monoid.reverse(small), monoid.reverse(big))
    assert monoid.is_at_most(
        monoid.of_ops(before + cheaper + after), monoid.of_ops(before + ops + after)
    )


@given(OPS, OPS, OPS, OPS)
def test_a_smaller_profile_is_cheaper_in_every_context(first, second, before, after):
    assert EXACT.peak(EXACT.of_ops(first)) == peak(first)
    if EXACT.is_at_most(EXACT.of_ops(first), EXACT.of_ops(second)):
        assert peak(before + first + after) <= peak(before + second + after)


def test_a_value_that_does_not_fit_is_never_wrapped():
    half = EXACT.of_ops([("inc", 1, 2**30)])
    with pytest.raises(TooNarrowError):
        EXACT.product(half, half)
