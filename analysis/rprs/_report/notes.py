"""A witness without its runs, in sentences. Each states only what the engine has proven."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby

from rprs._model import terms
from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Blame, Ending, Evidence, Outcome, Pattern, RuleSequence, Share
from rprs._model.recording import TooTallError, names_of, snapshot_of
from rprs._model.sites import Sites
from rprs._report import limits, wording
from rprs._report.wording import Quote, counted, listed, pattern_text
from rprs._syntax.tokens import spell, spell_symbol

_MOST_SAMPLES = 6
_SYMBOLS_AT_AN_END = 12
Note = tuple[str, str]


def _number(cost: int | None) -> str:
    return "∞" if cost is None else str(cost)


def blamed(outcome: Outcome) -> tuple[Blame, ...]:
    """For `unbounded`, the whole proven set; otherwise the counter that peaks highest."""
    blame = outcome.evidence.blame if outcome.evidence else ()
    return blame if outcome.verdict == "unbounded" else blame[:1]


def shares_by_line(sites: Sites, run: RuleSequence) -> list[Share]:
    """A family's rules count as one, and so do the statements of a line."""
    lines: dict[tuple[str | None, int], Share] = {}
    for site, amount, times in run.shares:
        line = sites.place(site)[:2]
        first, total, count = lines.get(line, (site, 0, 0))
        lines[line] = Share(first, total + amount, count + times)
    return sorted(lines.values(), key=lambda share: (-share.amount, share.site))


def _fullest(run: RuleSequence, sizes: dict[str, int]) -> list[tuple[str, int, int]]:
    """The names on a deepest run's stack at its peak, each with its size in all and its count."""
    recording = run.recording
    stack = recording.stack_after(recording.first_above(run.measured[0], run.cost - 1) or 0)
    counts = Counter(names_of([recording.meanings[symbol] for symbol in stack]))
    parts = [(name, sizes[name] * n, n) for name, n in counts.items() if sizes.get(name)]
    return sorted(parts, key=lambda part: -part[1])


def _end_of(sites: Sites, run: RuleSequence, quote: Quote) -> str:
    stack = [run.recording.meanings[symbol] for symbol in run.recording.stack_after(run.length)]
    snapshot = snapshot_of(stack)
    if snapshot is None:
        return f"at {quote(pattern_text(names_of(stack), _SYMBOLS_AT_AN_END))}"
    if not snapshot.frames:
        return "when the entry has returned"
    return f"at {wording.site_name(sites, snapshot.frames[0].site, quote)}"


def _ending(sites: Sites, ending: Ending, runs: Sequence[RuleSequence], quote: Quote) -> str:
    runs_meant = "run from there" + f" that follows its {quote('via')}" * ending.has_via
    given = dict(sites.question.measure.limits) if sites.question and sites.question.measure else {}
    bounds = [quote(f"{spell(name)} <= {given[name]}") for name in ending.counters]
    if ending.kind == "formula":
        return f"{quote(ending.text)} is false"
    if ending.kind == "limits":
        return f"the goal can be reached from there, but not with {listed(bounds)} together"
    if ending.kind == "limit" and sites.against is None:
        return (
            f"{bounds[0]} stops every {runs_meant}: one that gets to the goal takes that"
            f" counter to at least {ending.number}"
        )
    ways: dict[str, Callable[[], str]] = {
        "stuck": lambda: f"stops {_end_of(sites, runs[0], quote)}",
        "circles": lambda: f"can repeat its steps from step {(ending.number or 0) + 1} on for ever",
        "endless": lambda: "never gets there, and is cut off here",
        "limit": lambda: f"ends by breaking {bounds[0]}",
    }
    how = ways[ending.kind]()
    if sites.against is not None:
        return (
            "whatever the controller does, the environment can keep it from the"
            f" goal{' within the limits' * bool(given)}; the play shown {how}"
        )
    return (
        f"no {runs_meant} gets to the goal{', and none stops' * (ending.kind != 'stuck')}; the one"
        f" shown {how}"
    )


def obstacle(sites: Sites, outcome: Outcome, quote: Quote) -> tuple[str, str] | None:
    """For `impossible`: the kind of reason, and the reason."""
    evidence, body = outcome.evidence or Evidence(), sites.question.body if sites.question else None
    if evidence.ending:
        return evidence.ending.kind, _ending(sites, evidence.ending, evidence.runs, quote)
    if isinstance(body, terms.Bounds) and evidence.compared is not None:
        first, second = (quote(spell(name)) for name in body.names)
        return "infinite", f"there {first} is {evidence.compared} and {second} is ∞"
    if evidence.overrun is None:
        return None
    limit, cost, overall = evidence.overrun
    text = (
        f"{'this input' if evidence.assignment else 'it'} costs {_number(cost)}, which is not"
        f" {quote(f'within {limit}')}"
    )
    return "within", text + (
        f"; over all inputs the cost is {_number(overall)}" if overall != cost else ""
    )


class _Notes:
    def __init__(
        self,
        sites: Sites,
        query: CheckedQuery,
        outcome: Outcome,
        quote: Quote,
        link: Callable[[int], str],
        most: int | None,
    ) -> None:
        self._sites = sites
        self._query = query
        self._outcome = outcome
        self._evidence = outcome.evidence or Evidence()
        self._body = query.question.body if query.question else None
        self._quote = quote
        self._link = link
        self._most = most

    def _binding(self, name: str, pattern: Pattern) -> str:
        return self._quote(f"{spell(name)} = {pattern_text(pattern, self._most)}")

    def _named(self, sites: Sequence[int]) -> str:
        """Rules stand once for each line, as a family may have thousands."""
        if self._sites.program:
            return listed([self._link(site) for site in sites])
        lines = {self._sites.place(site)[:2]: site for site in reversed(sites)}
        firsts = set(lines.values())
        return listed([self._link(site) for site in sites if site in firsts])

    def inputs(self) -> Iterator[Note]:
        evidence, verdict, quote = self._evidence, self._outcome.verdict, self._quote
        if evidence.start:
            start = wording.snapshot_text(self._sites, evidence.start, quote)
            if verdict == "unbounded" and not evidence.loop:
                yield (
                    "family",
                    f"the call stack {quote(pattern_text(evidence.family['x'], self._most))}",
                )
                yield "at n = 1", start
            elif (
                evidence.start.globals or verdict == "impossible" or len(evidence.start.frames) != 1
            ):
                yield (
                    {"bounded": "hardest start", "impossible": "counterexample"}.get(
                        verdict, "start"
                    ),
                    start,
                )
            return
        roles = {
            "bounded": ("hardest input", "best choice" if self._sites.against is None else "end"),
            "unbounded": ("", "sample choice"),
            "impossible": ("counterexample", ""),
        }
        for is_reply, names in groupby(evidence.assignment, evidence.replies.__contains__):
            yield (
                roles[verdict][is_reply],
                ", ".join(self._binding(name, evidence.assignment[name]) for name in names),
            )
        if evidence.family:
            is_fixed = all(
                isinstance(part, str) for pattern in evidence.family.values() for part in pattern
            )
            yield (
                "input" if is_fixed else "family",
                ", ".join(self._binding(*entry) for entry in evidence.family.items()),
            )

    def growth(self) -> Iterator[Note]:
        evidence, samples = self._evidence, list(self._evidence.samples)
        samples[2 : -_MOST_SAMPLES + 2] = []
        if isinstance(self._body, terms.Bounds) and samples:
            for name, field in zip(self._body.names, ("bounding", "cost"), strict=True):
                costs = [
                    f"{_number(getattr(sample, field))} at n = {sample.n}" for sample in samples
                ]
                yield "costs", f"{self._quote(spell(name))} is {', '.join(costs)}"
        elif evidence.loop:
            yield "loop", f"a run can go through {self._named(evidence.loop)} any number of times"
            if evidence.descent and not self._sites.program:
                yield (
                    "stack",
                    (
                        "each round leaves"
                        f" {self._quote(pattern_text(evidence.descent, self._most))} on it"
                    ),
                )
        elif (
            samples
            and (len(samples) > 1 or samples[0].cost is not None)
            and any(s.cost is not None for s in samples)
        ):
            yield (
                "costs",
                ", ".join(f"{_number(sample.cost)} at n = {sample.n}" for sample in samples),
            )
        elif samples:
            yield "costs", "∞: for each of these inputs alone, no bound serves"

    def cause(self) -> Iterator[Note]:
        blames, quote = blamed(self._outcome), self._quote
        if self._outcome.verdict != "unbounded" or not blames:
            return
        raising = sorted({site for blame in blames for site in blame.raised_by})
        names = listed([quote(blame.counter) for blame in blames])
        if len(blames) > 1:
            text = f"{names} trade off: " + (
                "either can be kept bounded, but not both"
                if len(blames) == 2
                else "all but one can be kept bounded, whichever that is, but not all"
            )
            yield (
                "cause",
                text + f"; the samples raise them by {self._named(raising)}" * bool(raising),
            )
        elif raising:
            yield (
                "cause",
                (
                    f"{names} grows without bound, raised by {self._named(raising)} with no"
                    " reset between"
                ),
            )
        else:
            yield "cause", f"{names} grows without bound"

    def violation(self) -> Iterator[Note]:
        passing, counters = (
            limits.passing(self._query, self._outcome),
            self._sites.checked.system.counters,
        )
        if passing is None:
            return
        limit, cost, n, run, counter, step = passing
        when = "" if n is None or self._evidence.loop else f"at n = {n:,}, "
        if run is None and n is not None and self._evidence.loop:
            when = f"with {counted(n, 'round')} of the loop, "
        if run is None:
            if n is not None:
                yield (
                    "violation",
                    f"{when}the cost passes {limit}" + f": it is {cost}" * (cost is not None),
                )
            return
        name = self._quote(counters[counter]) if counter < len(counters) else "the stack's size"
        try:
            value = (
                f" to {passing.value}, past" if step else f" is {passing.value} at the start, past"
            )
        except TooTallError:
            value = " past"
        sites = [move.site for move in run.recording.uses(step - 1, step)] if step else []
        doing = f"step {step:,}, {self._link(sites[0])}, takes " if sites else ""
        yield "violation", f"{when}{doing}{name}{value} the limit of {limit}"

    def shares(self) -> Iterator[Note]:
        counters, sites = self._sites.checked.system.counters, self._sites
        runs = [run for run in self._evidence.runs if run.shares]
        is_cost = self._outcome.verdict == "bounded" or self._evidence.overrun
        for run in sorted(runs, key=lambda run: -run.cost)[:1] if is_cost else ():
            parts = []
            for site, amount, times in shares_by_line(sites, run):
                is_family = not sites.program and sites.name(site) != sites.label(site)
                name = (
                    f"{self._quote(sites.label(site) or '')}"
                    f" ({wording.line_of(sites, site, self._quote)})"
                    if is_family
                    else self._link(site)
                )
                parts.append(f"{amount} from {name}" + f" in {times:,} steps" * (times > 1))
            yield (
                "peak",
                f"{self._quote(counters[run.dearest or 0])} gets to {run.cost}: {listed(parts)}",
            )

    def frames(self) -> Iterator[Note]:
        """For `deepest`: what fills the stack, and the procedures that it takes for nothing."""
        body, outcome, quote = self._body, self._outcome, self._quote
        if not isinstance(body, terms.Deepest) or body.default or outcome.verdict != "bounded":
            return
        sizes, program = dict(body.sizes), self._sites.program
        for run in self._evidence.runs[:1] if outcome.value else ():
            with suppress(TooTallError):
                parts = [
                    f"{amount} from {quote(spell_symbol(name))}" + f" {times:,} times" * (times > 1)
                    for name, amount, times in _fullest(run, sizes)
                ]
                yield "peak", f"the stack's size gets to {run.cost}: {listed(parts)}"
        if program and outcome.reached:
            reached = sorted({program.locate(site)[0] for site in outcome.reached})
            if bare := [quote(spell(name)) for name in reached if name not in sizes]:
                verb = "has no size, and counts" if len(bare) == 1 else "have no size, and count"
                yield "left out", f"{listed(bare)} {verb} as 0"

    def remarks(self) -> Iterator[Note]:
        outcome, quote, question = self._outcome, self._quote, self._query.question
        if outcome.by_counter:
            own = [
                f"{quote(name)} {'unbounded' if value is None else value}"
                for name, value in outcome.by_counter
            ]
            yield "each counter", ", ".join(own)
        if why := obstacle(self._sites, outcome, quote):
            yield "why", why[1]
        if self._evidence.is_vacuous:
            is_worst = isinstance(self._body, terms.Worst) and (self._body.goal or self._body.via)
            yield (
                "warning",
                (
                    "no run that counts ends as asked"
                    if is_worst
                    else "no input passes the conditions"
                )
                + ", so this holds for nothing",
            )
        elif question and not question.has_cost and outcome.verdict != "unknown" and not why:
            yield (
                "note",
                (
                    "the formula has no cost of its own, and is"
                    f" {'true' if outcome.verdict == 'bounded' else 'false'}"
                ),
            )
        elif isinstance(self._body, terms.Bounds) and outcome.verdict == "bounded":
            first, second = (quote(spell(name)) for name in self._body.names)
            yield "note", f"{second} is bounded on every set on which {first} is"
        elif (
            outcome.verdict == "impossible"
            and outcome.evidence
            and not why
            and isinstance(self._body, terms.Formula)
        ):
            yield "note", "the formula is false, whatever costs are allowed outside a `within`"


def notes(
    sites: Sites,
    query: CheckedQuery,
    outcome: Outcome,
    quote: Quote,
    link: Callable[[int], str] | None = None,
    most: int | None = None,
) -> list[Note]:
    """Pairs of a label and a text. `link` names a site, and `most` shortens long words."""
    own = _Notes(
        sites, query, outcome, quote, link or partial(wording.site_name, sites, quote=quote), most
    )
    return [
        *own.inputs(),
        *own.growth(),
        *own.cause(),
        *own.remarks(),
        *own.violation(),
        *own.shares(),
        *own.frames(),
    ]
