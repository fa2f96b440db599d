"""The values of `--const`."""

import re
import unicodedata
from argparse import ArgumentTypeError
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

MOST_VARIANTS = 10_000
Choice = tuple[str, range | tuple[int, ...] | str]
"""A constant with several values, or with the text of one."""


def choice(text: str) -> Choice:
    name, sign, value = (part.strip() for part in text.partition("="))
    if not (name and sign and value):
        raise ArgumentTypeError(f"expected NAME=VALUE or NAME=LOW..HIGH, not {text[:80]!r}")
    name = unicodedata.normalize("NFC", name.strip("`"))
    if re.fullmatch(r"-?[0-9]{1,30}(\s*,\s*-?[0-9]{1,30})+", value):
        return name, tuple(dict.fromkeys(map(int, value.split(","))))
    ends = re.fullmatch(r"(-?[0-9]{1,30})\s*\.\.\s*(-?[0-9]{1,30})", value)
    if ends is None:
        return name, value
    low, high = map(int, ends.groups())
    if not 0 <= high - low < MOST_VARIANTS:
        raise ArgumentTypeError(f"a range goes upwards, over at most {MOST_VARIANTS:,} values")
    return name, range(low, high + 1)


def complaint(choices: Sequence[Choice], takes_ranges: bool) -> str | None:
    names, ranges = [name for name, _ in choices], [v for _, v in choices if not isinstance(v, str)]
    if len(set(names)) < len(names):
        return f"`--const` gives `{max(names, key=names.count)}` twice"
    if ranges and not takes_ranges:
        return "only `rprs check` takes a range after `--const`; give one value"
    if prod(map(len, ranges)) > MOST_VARIANTS:
        return f"the ranges after `--const` make more than {MOST_VARIANTS:,} combinations"
    return None


def variants(choices: Sequence[Choice]) -> Iterator[dict[str, int | str]]:
    """Each combination of values, the last constant changing fastest."""
    options: list[Sequence[int | str]] = [
        [own] if isinstance(own, str) else own for _, own in choices
    ]
    for values in product(*options):
        yield {name: value for (name, _), value in zip(choices, values, strict=True)}
