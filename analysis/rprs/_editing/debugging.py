"""A debugging session: a position in a witness, or in a run that is being played."""

import asyncio
import os
from collections.abc import Sequence
from dataclasses import replace

from rprs._editing import debugging_conditions as conditions
from rprs._editing import debugging_play as play
from rprs._editing.debugging_breakpoints import (
    Breakpoint,
    Stops,
    breakpoint_at,
    parameters_of,
    readable_counters,
)
from rprs._editing.run_reading import Found
from rprs._editing.shown_runs import Json, Limit, ShownRun, bindings_json, given_limits
from rprs._editing.source import Source
from rprs._model.checker import CheckedQuery
from rprs._model.expressions import EvaluationError, shown
from rprs._model.plays import Listed
from rprs._model.recording import snapshot_of
from rprs._model.sites import Sites
from rprs._model.tasks import RefusalError
from rprs._report import wording

MOVES = ("in", "over", "out", "continue", "back", "reverse", "peak", "violation", "to")
_STRETCHES_AT_ONCE = 5
_LIMITS = {"given": "given", "within": "`within`"}


class Session:
    def __init__(self, run: ShownRun, perform: play.Perform) -> None:
        self.run = run
        self.position = 0
        self._perform = perform
        self._breakpoints: dict[str | None, list[Breakpoint]] = {}
        self._stops: Stops | None = None
        self._player: play.Player | None = None
        self._stretches: list[play.Stretch] = []
        self._height: int | None = None
        """A step over or out ends once the stack is this low."""

    def set_breakpoints(
        self, path: str | None, wishes: Sequence[tuple[int, str | None]]
    ) -> list[Json]:
        """For one file; None is the document. Lines count from 0."""
        real = path and os.path.realpath(path)
        files = self.run.sites.checked.sources.files[1:]
        file = next((each.path for each in files if os.path.realpath(each.path) == real), path)
        self._breakpoints[file], self._stops = [], None
        answers: list[Json] = []
        for line, condition in wishes:
            try:
                found = breakpoint_at(self.run.sites, file, line + 1, condition)
                self._breakpoints[file].append(found)
                answers.append({"line": found.line - 1, "problem": None})
            except RefusalError as error:
                answers.append({"line": line, "problem": str(error)})
        return answers

    def evaluate(self, text: str, frame: int) -> str:
        moment, following = self.run.moment(self.position), self._next_site()
        scope = {name: moment.values[c] for name, c in readable_counters(self.run).items()}
        if snapshot := snapshot_of(moment.stack):
            scope.update(snapshot.globals)
            scope.update(snapshot.frames[frame].locals if frame < len(snapshot.frames) else ())
        elif following is not None:
            scope.update(parameters_of(self.run.sites, following))
        expression = conditions.typed(self.run.sites.checked, conditions.parsed(text), scope)
        try:
            return shown(conditions.value_of(expression, scope), most=200)
        except EvaluationError as error:
            raise RefusalError(str(error)) from None

    def _next_site(self) -> int | None:
        move = self.run.reader.step(self.position + 1)
        return move.site if move else None

    async def branch(self, has_strategy: bool) -> Json:
        """Play on from this position."""
        old = self.run.sites
        assert old.question is not None
        if not old.question.uses_rules:
            raise RefusalError("this query is not about the rules, so there is nothing to play")
        sites = Sites(old.checked, play.playable(old.question))
        player = play.Player(sites, self._perform, has_strategy)
        stretch = await player.branch(self.run.reader, self.position)
        count = len(old.checked.system.counters)
        limits = [e for e in self.run.limits if e.kind in ("given", "expect") and e.counter < count]
        self.run = ShownRun(self.run.uri, old, stretch.reader, "your play", limits)
        self.take_up(player, stretch)
        return self.stop("step", "Playing on from here.")

    def take_up(self, player: play.Player, stretch: play.Stretch) -> None:
        self._player, self._stretches = player, [stretch]
        self._follow()

    def _follow(self) -> None:
        self.run, self._stops = replace(self.run, reader=self._stretches[-1].reader), None

    def _go_to(self, position: int) -> None:
        """Going back over a choice takes it back."""
        self.position = max(0, min(position, self.run.reader.length))
        while len(self._stretches) > 1 and self.position <= self._stretches[-2].reader.length:
            self._stretches.pop()
            self._follow()

    async def move(self, how: str, step: int = 0, choice: int | None = None) -> Json:
        """With a `choice`, go on with the move that was waiting for one."""
        run = self.run
        if how in ("peak", "violation", "to", "back"):
            violation = run.violation if how == "violation" else None
            targets = {"violation": violation and violation[0], "back": self.position - 1}
            target = run.peak if how == "peak" else targets.get(how, step)
            if target is None:
                lack = "raises no counter" if how == "peak" else "passes no limit"
                return self.stop("step", f"This run {lack}.")
            self._go_to(target)
            return self.stop("step" if how == "back" else "goto")
        if how == "reverse":
            positions = range(self.position - 1, -1, -1)
            found = await asyncio.to_thread(lambda: self._breaks().find(positions))
            self._go_to(found.position if found else 0)
            return self._found(found) if found else self.stop("entry")
        if choice is None:
            height = run.reader.height_at(self.position)
            self._height = {"over": height, "out": height - 1}.get(how)
        return await self._forward(how, choice)

    async def _forward(self, how: str, choice: int | None) -> Json:
        origin = self.position
        for _ in range(_STRETCHES_AT_ONCE):
            if self.position == self.run.reader.length and self._player:
                reader, played = self._stretches[-1]
                if self.position > origin and played.ending in ("goal", "error"):
                    break
                if choice is None and len(played.options) > 1:
                    return self.stop("choice") | {"choices": self._player.choices(self.run, played)}
                if not played.options:
                    break
                if not 0 <= (choice or 0) < len(played.options):
                    raise RefusalError("there is no such choice")
                option, choice = played.options[choice or 0], None
                self._stretches.append(await self._player.extend(reader, option))
                self._follow()
            if how == "in":
                self._go_to(self.position + 1)
                return self.stop("step")
            if stop := await asyncio.to_thread(self._search, max(self.position, origin + 1)):
                return stop
            if not self._player:
                break
        else:
            played = self._stretches[-1].played
            if played.ending == "more":
                return self.stop(
                    "pause", "The run goes on without a choice; continue to follow it."
                )
        return self.stop("step")

    def _search(self, first: int) -> Json | None:
        """Move on to the next stop from a position on. Without one, move to the end."""
        reader, height = self.run.reader, self._height
        last, low = reader.length, None
        if height is not None:
            low = reader.find(
                range(first, last),
                lambda part, _, before: before + reader.heights[part][1] <= height,
                lambda _, before: before,
            )
            if low is None and first <= last and reader.height_at(last) <= height:
                low = Found(last, True)
        found = self._breaks().find(range(first, min(low.position + 1, last) if low else last))
        self.position = (found or low or Found(last, False)).position
        if found:
            return self._found(found)
        if low:
            return self.stop("step") if low.is_hit else self._found(low)
        return None

    def _breaks(self) -> Stops:
        if self._stops is None:
            self._stops = Stops(self.run, [b for own in self._breakpoints.values() for b in own])
        return self._stops

    def _found(self, found: Found) -> Json:
        if not found.is_hit:
            return self.stop("pause", "Nothing stops the run up to here; continue to search on.")
        problem = self._breaks().problem
        return self.stop("breakpoint", problem and f"The breakpoint's condition fails: {problem}.")

    def _ending(self) -> tuple[str | None, str | None]:
        """At the last position: a run-time error, and what else there is to say."""
        if not self._stretches:
            return self.run.ending, "The run ends here."
        played, snapshot = (
            self._stretches[-1].played,
            snapshot_of(self.run.moment(self.position)[1]),
        )
        stop = "The entry has returned." if snapshot and not snapshot.frames else "No move is left."
        sayings = {"goal": "This configuration is in the query's goal set.", "stop": stop}
        return played.error, sayings.get(played.ending)

    def stop(self, reason: str, message: str | None = None) -> Json:
        run, messages, error = self.run, [message], None
        if (violation := run.violation) and violation[0] == self.position:
            counter, limit, kind = violation[1]
            adjective = _LIMITS.get(kind, "expected")
            messages.append(
                f"`{run.counters[counter]}` has passed the {adjective} limit of {limit}."
            )
        if self.position == run.reader.length:
            error, saying = self._ending()
            messages.append(f"Run-time error: {error}." if error else saying)
        state, following = run.state(self.position), self._next_site()
        options = self._stretches[-1].played.options if self._stretches else ()
        if following is None and options and not run.sites.program:
            state["next"] = run.site_json(options[0][0].site) | (
                {"name": f"one of {wording.counted(len(options), 'move')}"} if options[1:] else {}
            )
        is_rule = following is not None and not run.sites.program
        return state | {
            "reason": "exception" if error else reason,
            "message": " ".join(filter(None, messages)) or None,
            "length": None if self._player else str(run.reader.length),
            "game": run.sites.against is not None,
            "parameters": bindings_json(
                parameters_of(run.sites, following) if is_rule and following is not None else ()
            ),
        }


async def listed_starts(
    source: Source, query: CheckedQuery | None, text: str | None, perform: play.Perform
) -> tuple[Sites, Listed]:
    """The starts that a text names, or else the query."""
    checked = source.checked
    question = query.question if query else play.free_question(checked)
    if question is None:
        raise RefusalError("mend the errors that this query depends on first")
    if not question.uses_rules:
        question = play.free_question(checked)
    question, task = play.starts_task(checked, play.playable(question), text)
    return Sites(checked, question), await perform(task) if task else Listed((), {}, True)


async def begin_play(
    source: Source,
    query: CheckedQuery | None,
    start: tuple[str | None, int],
    has_strategy: bool,
    perform: play.Perform,
) -> Session:
    """`start` is the text for `listed_starts`, and an index among those."""
    sites, listed = await listed_starts(source, query, start[0], perform)
    if not 0 <= start[1] < len(listed.words):
        raise RefusalError("there is no such start configuration")
    if has_strategy and sites.against is None:
        raise RefusalError("only a game has a strategy to play against")
    player = play.Player(sites, perform, has_strategy)
    stretch = await player.begin(listed, start[1])
    limits, question = given_limits(sites), sites.question
    if query and query.limit is not None and question and play.costs_counters(question):
        counters = source.system.counters
        measured = question.measure.counters if question.measure else counters
        limits += [Limit(counters.index(name), query.limit, "expect") for name in measured]
    session = Session(ShownRun(source.uri, sites, stretch.reader, "your play", limits), perform)
    session.take_up(player, stretch)
    return session
