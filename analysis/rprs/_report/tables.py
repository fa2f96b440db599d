"""A run, or a front, as the rows of a table. A long run keeps its start, its end and its peak."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Outcome, RuleSequence
from rprs._model.recording import Moment, TooTallError, names_of, snapshot_of
from rprs._model.sites import Sites
from rprs._report import limits, wording
from rprs._report.folding import outline

_NAMES_IN_A_GAP = 12
_WIDEST_CALLS = 60
_FEWEST_CALLS = 5


class Row(NamedTuple):
    number: int | None
    """0 for the start. None marks a gap, whose one cell says what it leaves out."""
    site: int | None
    words: list[str]
    """The cells after the rule or statement: the owner in a game, and the configuration."""
    values: list[str]


class Table(NamedTuple):
    site_heading: str
    word_headings: list[str]
    value_headings: list[str]
    rows: list[Row]


def changes(before: Moment | None, after: Moment) -> str:
    """The variables that a step gives new values, or all of them at the start."""
    old, new = snapshot_of(before.stack) if before else None, snapshot_of(after.stack)
    assert new is not None
    known = set(old.globals) if old else set()
    depth = len(new.frames)
    if (
        old
        and 0 < depth <= len(old.frames)
        and old.frames[-depth].procedure == new.frames[0].procedure
    ):
        known.update(old.frames[-depth].locals)
    return wording.bindings_text(
        tuple(
            each
            for each in new.globals + (new.frames[0].locals if depth else ())
            if each not in known
        )
    )


def _calls_text(names: tuple[str, ...], most: int | None) -> str:
    """Procedures have long names, which would push the counters out of sight."""
    text = wording.pattern_text(names, most)
    while most and most > _FEWEST_CALLS and len(text) > _WIDEST_CALLS:
        most -= 1
        text = wording.pattern_text(names, most)
    return text if names else "(done)"


def _row(
    sites: Sites, number: int, before: Moment | None, moment: Moment, most_symbols: int | None
) -> Row:
    site = moment.move.site if moment.move else None
    names = names_of(moment.stack)
    if sites.program:
        words = [changes(before, moment), _calls_text(names, most_symbols)]
    else:
        words = [wording.pattern_text(names, most_symbols)]
    if sites.against is not None:
        words.insert(0, "" if site is None else sites.owner(site) or "")
    earlier = before.values if before else moment.values
    triples = zip(moment.peaks, moment.values, earlier, strict=True)
    return Row(
        number,
        site,
        words,
        [
            f"{peak} → {value}" if peak > max(value, old) else str(value)
            for peak, value, old in triples
        ],
    )


def _windows(run: RuleSequence, most_rows: int, focus: int | None) -> list[tuple[int, int]]:
    """The stretches to show, each as the steps after one and up to another."""
    if run.length <= most_rows:
        return [(0, run.length)]
    if focus is None and run.dearest is not None:
        focus = run.recording.first_above(run.dearest, run.cost - 1)
    third = most_rows // 3
    wishes = [
        (0, third),
        (max((focus or 0) - third, 0), (focus or 0) + 1),
        (run.length - 3, run.length),
    ]
    windows = wishes[:1]
    for first, last in sorted(wishes[1:]):
        if first <= windows[-1][1] + 1:
            windows[-1] = windows[-1][0], min(max(last, windows[-1][1]), run.length)
        else:
            windows.append((first, min(last, run.length)))
    return windows


def _gap(sites: Sites, run: RuleSequence, first: int, last: int, is_hurried: bool) -> Iterator[Row]:
    if last > first:
        folded = outline(
            run.recording,
            first,
            last,
            partial(wording.short_name, sites),
            _NAMES_IN_A_GAP,
            is_hurried,
        )
        text = wording.counted(last - first, "step") + (
            f": {folded}" if folded and "×" in folded else ""
        )
        yield Row(None, None, [text], [])


def run_table(
    sites: Sites,
    run: RuleSequence,
    most_rows: int,
    most_symbols: int | None,
    focus: int | None = None,
    from_step: int | None = None,
    is_hurried: bool = False,
) -> Table:
    """It shows the steps before the `focus`, by default the peak; or all rows from one step on."""
    windows = _windows(run, most_rows, focus)
    if from_step is not None:
        first = min(max(from_step - 1, 0), max(run.length - 1, 0))
        windows = [(0, 0), (first, min(first + most_rows, run.length))]
    rows = [_row(sites, 0, None, next(run.recording.moments(0, 0)), most_symbols)]
    shown = 0
    for first, last in windows:
        try:
            moments = list(run.recording.moments(first, last))
        except TooTallError:
            continue
        rows += _gap(sites, run, shown, first, is_hurried)
        rows += [
            _row(sites, number, *pair, most_symbols)
            for number, pair in enumerate(pairwise(moments), first + 1)
        ]
        shown = last
    rows += _gap(sites, run, shown, run.length, is_hurried)
    words = ["by"] * (sites.against is not None) + (
        ["changes", "calls"] if sites.program else ["configuration"]
    )
    counters = [*sites.checked.system.counters, "size"][: len(run.recording.initial)]
    return Table("statement" if sites.program else "rule", words, counters, rows)


def shown_runs(query: CheckedQuery, outcome: Outcome) -> list[tuple[RuleSequence, int | None]]:
    """The runs that a report prints, each with the step at which it passes a failed limit."""
    passing, runs = (
        limits.passing(query, outcome),
        outcome.evidence.runs if outcome.evidence else (),
    )
    if passing is None or passing.run is None:
        return [(run, None) for run in runs]
    return [
        (run, passing.step if run is passing.run else None)
        for run in (runs if passing.n is None else [passing.run])
    ]


def front_table(sites: Sites, outcome: Outcome) -> list[list[str]]:
    """The headings, and a row for each corner with its limits and what its run uses.

    The two limits may be due to different starts or plays. A run then says which it gets to.
    """
    assert sites.question and sites.question.measure
    counters, number = sites.question.measure.counters, sites.checked.system.counters.index
    has_runs = any(run for _, run in outcome.front or ())
    rows = [[*counters, "a hardest run" * has_runs]]
    for limits_of, run in outcome.front or ():
        text = ""
        if run:
            name = partial(wording.short_name, sites)
            folded = outline(run.recording, 0, run.length, name, _NAMES_IN_A_GAP)
            met = [c for c, n in zip(counters, limits_of, strict=True) if run.peaks[number(c)] == n]
            text = f"for {met[0]}, " if len(met) == 1 else ""
            text += wording.counted(run.length, "step") + f": {folded}" * bool(folded)
        rows.append([*map(str, limits_of), text])
    return rows
