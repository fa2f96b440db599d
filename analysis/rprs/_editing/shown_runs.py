"""A run as views and the debugger read it, in JSON. `docs/protocol.md` describes that."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from rprs._editing.run_reading import Reader
from rprs._model.checker import Checked
from rprs._model.expressions import shown
from rprs._model.outcome import RuleSequence
from rprs._model.recording import Bindings, Moment, TooTallError, names_of, snapshot_of
from rprs._model.sites import Sites
from rprs._model.tasks import RefusalError
from rprs._report import tables, wording
from rprs._report.folding import outline
from rprs._report.notes import shares_by_line
from rprs._syntax.tokens import spell, spell_symbol

Json = dict[str, Any]
_POINTS = 240
_NAMES_IN_AN_OUTLINE = 14
_SYMBOLS_IN_A_ROW = 12
_SYMBOLS_IN_A_STATE = 5000
_FRAMES_IN_A_STATE = 500
_SYMBOLS_READ_FOR_ROWS = 1_000_000
_TOO_TALL = "the stack is too tall to write out here"


class Limit(NamedTuple):
    counter: int
    value: int
    kind: str
    """`given`, `expect`, `within`, `corner` or `bound`."""


def place_json(uri: str, checked: Checked, start: int, end: int) -> Json:
    """A stretch of the document or of a file that it imports."""

    def position(offset: int) -> Json:
        _, line, column = checked.sources.place(offset)
        before = checked.sources.line_text(offset)[: column - 1]
        return {"line": line - 1, "character": len(before.encode("utf-16-le", "replace")) // 2}

    file = checked.sources.place(start).file
    return {
        "uri": uri if file is None else Path(file).absolute().as_uri(),
        "range": {"start": position(start), "end": position(end)},
    }


def bindings_json(bindings: Bindings) -> list[Json]:
    return [{"name": spell(name), "value": shown(value)} for name, value in bindings]


@dataclass
class ShownRun:
    """It keeps the text that it belongs to, and so outlives edits."""

    uri: str
    sites: Sites
    reader: Reader
    title: str
    limits: list[Limit] = field(default_factory=list)
    sequence: RuleSequence | None = None
    """None while a play is being made."""
    ending: str | None = None
    """What happens after the last step, if that is worth saying."""

    @property
    def counters(self) -> list[str]:
        return [*self.sites.checked.system.counters, "size"][: len(self.reader.initial)]

    def place(self, site: int) -> Json:
        return place_json(self.uri, self.sites.checked, *self.sites.extent(site))

    def name(self, site: int) -> str:
        return self.sites.name(site) or f"line {self.sites.place(site).line}"

    @property
    def peak(self) -> int | None:
        """The first step at which the dearest counter is at its highest."""
        reader = self.reader
        measured = self.sequence.measured if self.sequence else ()
        dearest = max(measured or range(len(reader.initial)), key=reader.peak, default=None)
        if dearest is None or not reader.peak(dearest):
            return None
        return reader.first_above(dearest, reader.peak(dearest) - 1)

    @property
    def violation(self) -> tuple[int, Limit] | None:
        """The first step that passes a limit."""
        steps = [(self.reader.first_above(each.counter, each.value), each) for each in self.limits]
        return min(((step, each) for step, each in steps if step is not None), default=None)

    def overview(self) -> Json:
        reader, sequence, violation = self.reader, self.sequence, self.violation
        name = partial(wording.short_name, self.sites)
        folded = outline(reader, 0, reader.length, name, _NAMES_IN_AN_OUTLINE)
        shares = shares_by_line(self.sites, sequence) if sequence else []
        return {
            "title": self.title,
            "length": str(reader.length),
            "program": self.sites.program is not None,
            "game": self.sites.against is not None,
            "outline": folded if folded and "×" in folded else None,
            "ending": self.ending,
            "peak": None if self.peak is None else str(self.peak),
            "violation": violation and str(violation[0]),
            "series": [self._series(*each) for each in enumerate(self.counters)],
            "shares": [
                {
                    "counter": self.counters[(sequence and sequence.dearest) or 0],
                    "name": (not self.sites.program and self.sites.label(site)) or self.name(site),
                    "place": self.place(site),
                    "amount": str(amount),
                    "times": str(times),
                }
                for site, amount, times in shares
            ],
        }

    def _series(self, counter: int, name: str) -> Json:
        return {
            "name": name,
            "peak": str(self.reader.peak(counter)),
            "points": [[*map(str, point)] for point in self.reader.profile(counter, _POINTS)],
            "limits": [
                {"kind": kind, "value": str(value)}
                for own, value, kind in self.limits
                if own == counter
            ],
        }

    def moment(self, position: int) -> Moment:
        try:
            return next(self.reader.moments(position, position))
        except TooTallError:
            raise RefusalError(_TOO_TALL) from None

    def rows(self, first: int, count: int) -> list[Json]:
        """From one position on. A very tall stack makes them fewer."""
        before = max(first - 1, 0)
        count = min(count, 2 + _SYMBOLS_READ_FOR_ROWS // (1 + self.reader.height_at(before)))
        last = min(first + count - 1, self.reader.length)
        try:
            moments = list(self.reader.moments(before, last))
        except TooTallError:
            raise RefusalError(_TOO_TALL) from None
        pairs = zip([None, *moments], moments, strict=False)
        return [self._row(n, *pair) for n, pair in enumerate(pairs, before) if n >= first]

    def _row(self, number: int, before: Moment | None, moment: Moment) -> Json:
        site, names = moment.move.site if moment.move else None, names_of(moment.stack)
        return {
            "step": str(number),
            "name": None if site is None else self.name(site),
            "place": None if site is None else self.place(site),
            "owner": None if site is None else self.sites.owner(site),
            "changes": tables.changes(before, moment) if self.sites.program else None,
            "stack": wording.pattern_text(names, _SYMBOLS_IN_A_ROW),
            "values": [*map(str, moment.values)],
            "peaks": [*map(str, moment.peaks)],
        }

    def state(self, position: int) -> Json:
        moment = self.moment(position)
        snapshot, names = snapshot_of(moment.stack), names_of(moment.stack)
        last, following = self.reader.step(position), self.reader.step(position + 1)
        return {
            "step": str(position),
            "height": len(names),
            "stack": [] if snapshot else [*map(spell_symbol, names[:_SYMBOLS_IN_A_STATE])],
            "globals": bindings_json(snapshot.globals if snapshot else ()),
            "frames": [
                {"name": name, "place": self.place(site), "locals": bindings_json(own)}
                for name, site, own in (snapshot.frames[:_FRAMES_IN_A_STATE] if snapshot else ())
            ],
            "counters": bindings_json(tuple(zip(self.counters, moment.values, strict=True))),
            "last": last and self.site_json(last.site),
            "next": following and self.site_json(following.site),
        }

    def site_json(self, site: int) -> Json:
        return {"name": self.name(site), "place": self.place(site)}


def given_limits(sites: Sites) -> list[Limit]:
    measure, counters = sites.question and sites.question.measure, sites.checked.system.counters
    limits = measure.limits if measure else ()
    return [Limit(counters.index(name), value, "given") for name, value in limits]
