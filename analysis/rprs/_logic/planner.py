"""Rewrites a plan into one of the same value that is cheaper to evaluate.

Quantifiers move inward. A `->*` with one end confined to a cost-free set becomes one-sided. A
variable with only a few possible words is replaced by each of them if that makes a `->*` one-sided.
The sets that guard an atom's arguments are pushed into it.
"""

from dataclasses import replace
from itertools import islice

from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language
from rprs._logic import plans
from rprs._logic.first_order import guard_language
from rprs._logic.memo import remembered
from rprs._logic.plans import Block, Junction, Plan, junction, negate, parts_of
from rprs._logic.structure import Structure

_FEW_WORDS = 6
_FIRST_SPARE_TRACK = 1_000_000
_Domains = tuple[tuple[int, tuple[Plan, ...]], ...]


def _is_set(part: Plan) -> bool:
    return isinstance(part.body if isinstance(part, plans.Not) else part, plans.InSet)


def _is_guard(part: Plan, track: int) -> bool:
    return not part.has_cost and part.free == {track}


class Planner:
    """Without `one_sided`, every `->*` stays two-sided; tests compare the two ways."""

    def __init__(self, structure: Structure, one_sided: bool = True) -> None:
        self._structure = structure
        self._one_sided = one_sided

    def plan(self, plan: Plan) -> Plan:
        return self._push_domains(self._optimise(plan))

    def language_of(self, guard: Plan) -> Language:
        """The set for a cost-free plan with at most one free track."""
        return self._language(self._optimise(guard))

    def few_words(self, guard: Plan, track: int) -> list[Word] | None:
        """The words that a guard allows on a track, if it plainly allows only a few."""
        own = [part for part in parts_of(self._optimise(guard), True) if _is_guard(part, track)]
        if not own or not (language := self._language(junction(True, own))).is_finite:
            return None
        words = list(islice(language.words(), _FEW_WORDS + 1))
        return words if len(words) <= _FEW_WORDS else None

    def _language(self, guard: Plan) -> Language:
        structure = self._structure
        key = "language", guard
        return structure.memo(key, lambda: guard_language(structure, self._push_domains(guard)))

    def _optimise(self, plan: Plan) -> Plan:
        return self._structure.memo(("plan", plan, self._one_sided), lambda: self._rewrite(plan))

    def _rewrite(self, plan: Plan) -> Plan:
        self._structure.meter.spend(20)
        match plan:
            case plans.Not():
                return negate(self._optimise(plan.body))
            case Junction():
                return junction(plan.conjunctive, [self._optimise(part) for part in plan.parts])
            case Block():
                guard = negate(plan.guard) if plan.universal else plan.guard
                body = junction(not plan.universal, [guard, self._optimise(plan.body)])
                return self._bind(plan.universal, plan.track, body)
            case plans.Atom():
                return self._on_distinct_tracks(plan)
        raise AssertionError(plan)

    def _on_distinct_tracks(self, atom: plans.Atom) -> Plan:
        """Give each constant and each repeated variable a track of its own."""
        arguments = atom.arguments
        if isinstance(atom, plans.Same):
            word, track = sorted(arguments, key=lambda term: isinstance(term, int))
            if isinstance(word, tuple):
                return plans.InSet((track,), self._structure.singleton(word))
        for index, term in enumerate(arguments):
            if isinstance(term, tuple) or term in arguments[:index]:
                spare = max([_FIRST_SPARE_TRACK, *atom.free]) + 1
                inner = replace(
                    atom, arguments=(*arguments[:index], spare, *arguments[index + 1 :])
                )
                pin, body = self._optimise(plans.Same((term, spare))), self._optimise(inner)
                # Over one word both quantifiers agree. An S-automaton is cheaper under `forall`.
                if atom.is_existential:
                    return self._bind(False, spare, junction(True, [pin, body]))
                return self._bind(True, spare, junction(False, [negate(pin), body]))
        return atom

    def _bind(self, universal: bool, track: int, body: Plan) -> Plan:
        """A quantifier over an optimised body, moved inward as far as it goes."""
        key = "bound", universal, track, body, self._one_sided
        return self._structure.memo(key, lambda: self._move_inward(universal, track, body))

    def _move_inward(self, universal: bool, track: int, body: Plan) -> Plan:
        self._structure.meter.spend(20)
        inside = [part for part in parts_of(body, not universal) if track in part.free]
        outside = [part for part in parts_of(body, not universal) if track not in part.free]
        if not inside:
            return body
        if outside:
            bound = self._bind(universal, track, junction(not universal, inside))
            return junction(not universal, [*outside, bound])
        guards = [part for part in inside if _is_guard(part, track)]
        rest = [part for part in inside if part not in guards] or [guards.pop()]
        if len(rest) == 1 and isinstance(rest[0], Junction):
            spread = [junction(not universal, [*guards, part]) for part in rest[0].parts]
            return junction(universal, [self._bind(universal, track, part) for part in spread])
        better = None
        if self._one_sided:
            better = self._eliminate(universal, track, inside) or self._expand(
                universal, track, body
            )
        return better or Block(universal, track, body)

    def _eliminate(self, universal: bool, track: int, parts: list[Plan]) -> Plan | None:
        """Do without the quantifier, if its variable is only a confined end of one `->*`."""
        guards = [part for part in parts if _is_guard(part, track)]
        rest = [part for part in parts if part not in guards]
        if not rest:
            rest = [part for part in guards if _positive(part, universal, plans.Reaches)][-1:]
            guards = [part for part in guards if part not in rest]
        if len(rest) != 1:
            return None
        (main,) = rest
        if isinstance(main, Block) and main.universal == universal:
            inner = parts_of(main.body, not universal)
            found = self._eliminate(
                universal, track, guards + [p for p in inner if track in p.free]
            )
            others = [part for part in inner if track not in part.free]
            return found and self._bind(
                universal, main.track, junction(not universal, [*others, found])
            )
        atom = _positive(main, universal, plans.Steps, plans.Reaches)
        if atom is None or (isinstance(atom, plans.Reaches) and not atom.backward):
            return None
        guard = junction(not universal, guards)
        language = self._language(negate(guard) if universal else guard)
        result: Plan
        if isinstance(atom, plans.Steps):
            source, target = atom.arguments
            backward = source == track
            other = target if backward else source
            result = plans.Reaches((other,), atom.level, atom.via, language, backward)
        else:
            # Both ends are confined. Saturating towards the goal gives runs, and is often smaller.
            assert isinstance(atom, plans.Reaches)
            forward = plans.Reaches((track,), atom.level, atom.via, language, False)
            result = Block(
                False, track, junction(True, [plans.InSet((track,), atom.language), forward])
            )
        return negate(result) if universal else result

    def _expand(self, universal: bool, track: int, body: Plan) -> Plan | None:
        parts = parts_of(body, not universal)
        guards = [part for part in parts if _is_guard(part, track) and not part.two_sided]
        rest = junction(not universal, [part for part in parts if part not in guards])
        if track not in rest.two_sided:
            return None
        guard = junction(not universal, guards)
        words = self.few_words(negate(guard) if universal else guard, track)
        if words is None:
            return None
        cases = [self._optimise(plans.substitute(rest, {track: word})) for word in words]
        return junction(universal, cases)

    def _push_domains(self, plan: Plan) -> Plan:
        @remembered
        def visit(node: Plan, domains: _Domains) -> Plan:
            self._structure.meter.spend(20)
            known = dict(domains)
            match node:
                case plans.Measured():
                    tracks = plans.tracks_of(node)
                    return replace(
                        node, domains=tuple(domain(node, known.get(t, ())) for t in tracks)
                    )
                case plans.Not() | Block():
                    return replace(node, body=descend(node.body, known))
                case Junction():
                    guards = [p for p in node.parts if not p.has_cost and len(p.free) == 1]
                    wider = dict(known)
                    for guard in guards:
                        (track,) = guard.free
                        holds = guard if node.conjunctive else negate(guard)
                        for narrowing in (wider, known) if _is_set(guard) else (wider,):
                            if holds not in (others := narrowing.get(track, ())):
                                narrowing[track] = (*others, holds)
                    # Only a plain set narrows another guard, or two could excuse each other.
                    parts = [descend(p, known if p in guards else wider) for p in node.parts]
                    return junction(node.conjunctive, parts)
            return node

        def domain(atom: plans.Measured, guards: tuple[Plan, ...]) -> Language | None:
            """Only a two-sided atom is worth determinising a guard for."""
            useful = [guard for guard in guards if atom.two_sided or _is_set(guard)]
            return self._language(junction(True, useful)) if useful else None

        def descend(node: Plan, known: dict[int, tuple[Plan, ...]]) -> Plan:
            return visit(node, tuple((t, known[t]) for t in sorted(node.free) if t in known))

        return visit(plan, ())


def _positive(part: Plan, universal: bool, *kinds: type[plans.Measured]) -> plans.Measured | None:
    """The atom that `exists` sees in a part: under `forall`, that is a negated one."""
    if universal:
        return _positive(part.body, False, *kinds) if isinstance(part, plans.Not) else None
    return part if isinstance(part, kinds) else None
