"""Gives an outcome the lines of the text as it is now, and replays its runs."""

from rprs._model.checker import Checked, CheckedQuery
from rprs._model.outcome import Evidence, Outcome, RuleSequence
from rprs._report import wording
from rprs._report.result import Cause, Result, Run, Sample, Step, Witness


def replay(checked: Checked, sequence: RuleSequence) -> Run:
    system = checked.system
    configuration = sequence.start
    values = dict.fromkeys(system.counters, 0)
    steps = []
    for number in sequence.rules:
        rule = system.rules[number]
        configuration = rule.right + configuration[len(rule.left) :]
        values, peaks = dict(values), dict(values)
        for kind, counter, amount in rule.ops:
            values[counter] = values[counter] + amount if kind == "inc" else 0
            peaks[counter] = max(peaks[counter], values[counter])
        steps.append(Step(checked.rule_line(number), configuration, values, peaks))
    peaks = dict(zip(system.counters, sequence.peaks, strict=False))
    return Run(sequence.start, tuple(steps), sequence.length > len(steps), sequence.length, peaks)


def _witness(checked: Checked, evidence: Evidence) -> Witness:
    causes = [
        Cause(blame.counter, tuple(map(checked.rule_line, blame.raised_by)))
        for blame in evidence.blame
    ]
    return Witness(
        dict(evidence.assignment),
        tuple(replay(checked, run) for run in evidence.runs),
        dict(evidence.family),
        tuple(Sample(sample.n, sample.cost) for sample in evidence.samples),
        causes[0] if causes else None,
        tuple(map(checked.rule_line, evidence.loop)),
        evidence.is_vacuous,
    )


def place(checked: Checked, query: CheckedQuery, outcome: Outcome) -> Result:
    is_open = outcome.value is None and outcome.verdict in ("bounded", "unknown")
    return Result(
        query.name,
        checked.document.lines.locate(query.start)[0] + 1,
        outcome.verdict,
        outcome.value,
        outcome.meets(query.expectation),
        outcome.seconds,
        _witness(checked, outcome.evidence) if outcome.evidence else None,
        wording.reason(outcome),
        outcome.at_least if is_open else None,
    )
