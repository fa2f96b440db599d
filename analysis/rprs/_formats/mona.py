"""A program for MONA with one set for each vector of counter values."""

from rprs._automata.words.dfa import Numbering
from rprs._formats.ws2s import Problem, joined
from rprs._model.tasks import RefusalError

_MOST_SETS = 2000


def write(problem: Problem) -> str:
    number: Numbering[tuple[int, tuple[int, ...]]] = Numbering()
    number((0, (0,) * problem.counters))
    closure = []
    for index, (state, values) in enumerate(number.keys):
        if index >= _MOST_SETS:
            raise RefusalError(f"the counters take more than {_MOST_SETS} vectors; lower the bound")
        for source, target, before, after, rule in problem.rules:
            reached, peak = list(values), 0
            for kind, counter, amount in rule.ops:
                reached[counter] = reached[counter] + amount if kind == "inc" else 0
                peak = max(peak, reached[counter])
            if source == state and peak <= problem.bound:
                step = f"{before} in S{index} => {after} in S{number((target, tuple(reached)))}"
                closure.append(f"(all1 s: s in P & {step})")
    sets = {f"S{index}": key for index, key in enumerate(number.keys)}
    ends = [f"b in {name}" for name, (state, _) in sets.items() if state in problem.final]
    return problem.program(
        [
            *(f"# {name} is reached with the values {[*key[1]]}." for name, key in sets.items()),
            f"pred Reaches(var1 a) = ex2 P: all2 {', '.join(sets)}:",
            f"  {joined('&', ['a in S0', *closure], '  ')}",
            f"  => ex1 b: Goal(b) & {joined('|', ends)};",
        ]
    )
