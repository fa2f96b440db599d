"""The picture of a model, with what a query blames in it and the place of each of its parts."""

from collections.abc import Sequence

from rprs._editing.query_states import QueryState
from rprs._editing.shown_runs import Json, place_json
from rprs._editing.source import Source
from rprs._formats.model_picture import write_dot
from rprs._model.model_graph import picture_of, whole_sites
from rprs._model.outcome import Evidence
from rprs._model.picture import PICTURE_FORMATS, DrawModel, Line, Picture
from rprs._model.recording import HIDDEN
from rprs._model.sites import Sites
from rprs._model.tasks import RefusalError
from rprs._report import notes, wording


def _blamed(state: QueryState) -> tuple[Sequence[int], str]:
    """The sites that a query's failure or growth is laid to, and what they are."""
    outcome, name = state.outcome, wording.ticked(state.query.name)
    evidence = (outcome.evidence if outcome else None) or Evidence()
    if outcome is None or not (outcome.verdict == "unbounded" or state.status == "fails"):
        return (), ""
    if evidence.loop:
        return evidence.loop, f"the loop that makes {name} unbounded"
    blames = notes.blamed(outcome)
    counters = wording.listed([wording.ticked(blame.counter) for blame in blames])
    return [s for blame in blames for s in blame.passed], f"the climb of {counters} in {name}"


class Drawing:
    def __init__(self, source: Source, states: Sequence[QueryState], line: int | None) -> None:
        """The query in the `line` is shown, or else the first that blames something."""
        checked = source.checked
        if any(fault.severity == "error" for fault in checked.faults):
            raise RefusalError("the text has an error")
        self._source, self._sites = source, whole_sites(checked)
        under = [state for state in states if self._holds(state.query.declaration, line)]
        failing = sorted(states, key=lambda state: state.status != "fails")
        state = next(iter(under or [each for each in failing if _blamed(each)[0]]), None)
        blamed, self._legend = _blamed(state) if state else ((), "")
        guilty = self._own(state, blamed) if state else []
        runs = (
            state.outcome.evidence.runs
            if state and state.outcome and state.outcome.evidence
            else ()
        )
        used = [move.site for run in runs for move in run.recording.moves if move.site != HIDDEN]
        focus = self._in_line(line) or guilty or (self._own(state, used) if state else [])
        self.picture: Picture = picture_of(self._sites, focus, guilty)

    def _holds(self, declaration: int, line: int | None) -> bool:
        sources = self._source.checked.sources
        start, end = map(sources.place, sources.extent(declaration))
        return line is not None and start.file is None and start.line <= line + 1 <= end.line

    def _in_line(self, line: int | None) -> list[int]:
        sites = self._sites
        owners = sites.checked.rule_declarations
        if sites.program:
            owners = [*map(sites.declaration, range(sites.program.first_sites[-1]))]
        here = {index for index in set(owners) if self._holds(index, line)}
        return [site for site, index in enumerate(owners) if index in here]

    def _own(self, state: QueryState, sites: Sequence[int]) -> list[int]:
        """A query numbers only the statements that it can run."""
        whole, own = self._sites.program, Sites(self._sites.checked, state.query.question).program
        if whole is None or own is None:
            return list(sites)
        firsts = {
            each.name: f for each, f in zip(whole.procedures, whole.first_sites, strict=False)
        }
        return [firsts[name] + number for name, number in map(own.locate, sites)]

    def task(self, format: object) -> DrawModel:
        if not isinstance(format, str) or format not in PICTURE_FORMATS:
            raise RefusalError(f"`format` is one of {', '.join(PICTURE_FORMATS)}")
        return DrawModel(self.picture, format)

    def content(self) -> Json:
        picture, uri, sites = self.picture, self._source.uri, self._sites

        def places(lines: Sequence[Line]) -> list[Json | None]:
            return [
                None if site is None else place_json(uri, sites.checked, *sites.extent(site))
                for _, _, site in lines
            ]

        return {
            "dot": write_dot(picture),
            "program": sites.program is not None,
            "definitions": list(sites.checked.meanings.predicates),
            "nodes": len(picture.nodes),
            "leftOut": picture.left_out,
            "guilty": self._legend if picture.guilty else None,
            "places": {f"n{i}": places(node.lines) for i, node in enumerate(picture.nodes)}
            | {f"e{i}": places(edge.lines) for i, edge in enumerate(picture.edges)},
        }
