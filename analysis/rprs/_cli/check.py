"""`rprs check`."""

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Any

from rprs._cli import text_report
from rprs._cli.files import spec_paths
from rprs._cli.terminal import Terminal, complain
from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Outcome, Repair
from rprs._model.requests import not_found, suggestion_for
from rprs._model.spec import Spec, load, refused
from rprs._model.tasks import Solve, Task
from rprs._report import wording
from rprs._report.placing import place
from rprs._work.launch import Process
from rprs._work.messages import Budget
from rprs._work.pool import Job, Pool

_PROGRESS_SECONDS = 0.2


@dataclass
class _Entry:
    query: CheckedQuery
    job: Job | None = None
    latest: Outcome = field(default_factory=Outcome)

    def remember(self, outcome: Outcome) -> None:
        self.latest = outcome


class _Check:
    def __init__(self, options: Namespace, started: Sequence[Process]) -> None:
        self._options = options
        self._is_text = options.format == "text"
        self._terminal = Terminal(self._is_text)
        self._pool = Pool(options.jobs, started=started)
        self._ended: SimpleQueue[Job] = SimpleQueue()
        self._done: set[Job] = set()
        self._tally: Counter[str] = Counter()
        self._total = 0

    def close(self) -> None:
        self._pool.close()
        self._terminal.close()

    def _submit(self, spec: Spec, task: Task, **more: Any) -> Job:
        budget = Budget(self._options.timeout, self._options.memory)
        job = Job(spec._checked.system, task, budget, self._ended.put, **more)
        self._total += 1
        self._pool.submit(job)
        return job

    def _wait(self, job: Job, entry: _Entry) -> None:
        while job not in self._done:
            try:
                self._done.add(self._ended.get(timeout=_PROGRESS_SECONDS))
            except Empty:
                low = f", at least {entry.latest.at_least}" * bool(entry.latest.at_least)
                doing = f"running{low}" if job is entry.job else "looking for repairs"
                self._terminal.show_progress(
                    f"[{len(self._done)}/{self._total}] {entry.query.name}: {doing}"
                )

    def _start(self, spec: Spec) -> list[_Entry]:
        names = self._options.query
        entries = [_Entry(q) for q in spec._checked.queries if not names or q.name in names]
        for entry in entries:
            if entry.query.question:
                task = Solve(entry.query.question, self._options.verdict_only)
                entry.job = self._submit(spec, task, on_progress=entry.remember)
        return entries

    def run(self) -> int:
        self._pool.warm_up(min(self._options.jobs, 2))
        files = []
        for path, fault in spec_paths(self._options.paths):
            spec = refused(fault) if fault else load(path)
            files.append((path, spec, self._start(spec)))
        known = [query.name for _, spec, _ in files for query in spec._checked.queries]
        missing = [name for name in self._options.query or () if name not in known]
        if missing and not any(spec.diagnostics for _, spec, _ in files):
            complain("rprs", not_found("query", missing[0], known))
            if self._is_text:
                return 2
        reports = [self._report(*file) for file in files]
        self._terminal.close()
        if not self._is_text:
            print(json.dumps({"version": 1, "files": reports}))
        elif not all(spec._refusal for _, spec, _ in files):
            self._terminal.write(text_report.summary(self._tally))
        tally = self._tally
        return (
            2
            if tally["error"] or missing
            else 1
            if tally["fails"]
            else 3
            if tally["unknown"]
            else 0
        )

    def _report(self, path: str, spec: Spec, entries: list[_Entry]) -> dict[str, Any]:
        self._tally["error"] += sum(each.severity == "error" for each in spec.diagnostics)
        if self._is_text:
            self._terminal.write(text_report.diagnostics(path, spec))
        results = []
        for entry in entries:
            if entry.job:
                results.append(self._report_query(path, spec, entry, entry.job))
            elif self._is_text:
                self._terminal.write(text_report.blocked(path, spec._checked, entry.query))
        return {
            "path": path,
            "diagnostics": [vars(diagnostic) for diagnostic in spec.diagnostics],
            "queries": results,
            "blocked": [entry.query.name for entry in entries if entry.job is None],
        }

    def _report_query(self, path: str, spec: Spec, entry: _Entry, job: Job) -> dict[str, Any]:
        self._wait(job, entry)
        checked, query, outcome = spec._checked, entry.query, job.outcome
        self._tally[wording.status(query, outcome)] += 1
        repairs: list[Repair] = []
        titles = []
        if self._options.suggest and (task := suggestion_for(checked, query, outcome)):
            self._wait(search := self._submit(spec, task, priority=-1), entry)
            repairs = search.finished.value or []
            titles = text_report.repair_titles(checked, repairs, search.why_stopped)
        if self._is_text:
            self._terminal.write(text_report.verdict(path, checked, query, outcome, titles))
            return {}
        result = place(checked, query, outcome).to_json()
        if self._options.suggest:
            result["repairs"] = [
                {
                    "rule_line": checked.rule_line(r.rule),
                    "counter": r.counter,
                    "value": r.value,
                    "message": title,
                }
                for r, title in zip(repairs, titles, strict=False)
            ]
        return result


def check(options: Namespace, started: Sequence[Process]) -> int:
    command = _Check(options, started)
    try:
        if options.suggest and options.verdict_only:
            complain("rprs", "`--suggest` needs the witnesses that `--verdict-only` skips")
            return 2
        return command.run()
    finally:
        command.close()
