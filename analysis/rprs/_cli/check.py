"""`rprs check`."""

import gc
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import TYPE_CHECKING, NoReturn

from rprs._cli import constants, text_report
from rprs._cli.files import spec_paths
from rprs._cli.jobs import Jobs
from rprs._cli.results import Entry, FileCheck
from rprs._cli.terminal import Terminal, complain
from rprs._model.spec import load_leniently, refused, with_constants
from rprs._report import wording
from rprs._syntax.spelling import not_found
from rprs._work.launch import Process

if TYPE_CHECKING:
    from rprs._cli.watching import Watcher


class _Check:
    def __init__(
        self, options: Namespace, started: Sequence[Process], watcher: "Watcher | None"
    ) -> None:
        self._watcher = watcher
        self._options = options
        self._is_text = options.format == "text"
        self._terminal = Terminal(self._is_text)
        self._jobs = Jobs(
            options, self._terminal, started, watcher.check if watcher else lambda: None
        )
        self._tally: Counter[str] = Counter()
        options.is_sweep = any(not isinstance(values, str) for _, values in options.const)
        # A table has no room for witnesses.
        options.no_witness |= options.is_sweep and self._is_text and not options.suggest

    def close(self) -> None:
        self._jobs.pool.close()
        self._terminal.close()

    def _start(self) -> Iterator[FileCheck]:
        """A file that lacks a constant is checked once, whatever the range of that."""
        choices = self._options.const
        for path, fault in spec_paths(self._options.paths):
            spec = (
                refused(fault) if fault else load_leniently(path, next(constants.variants(choices)))
            )
            known = spec._checked.names.of_kind("value", "const")
            for values in constants.variants([each for each in choices if each[0] in known]):
                spec = (
                    spec
                    if values == spec._checked.setting.constants
                    else with_constants(spec, values)
                )
                yield FileCheck(path, spec, self._jobs, self._options)

    def _missing(self, files: list[FileCheck]) -> str | None:
        queries = [query.name for file in files for query in file.checked.queries]
        known = [name for file in files for name in file.checked.names.of_kind("value", "const")]
        missing = [
            not_found("query", name, queries)
            for name in self._options.query or ()
            if name not in queries
        ]
        missing += [
            not_found("constant", name, known)
            for name, _ in self._options.const
            if name not in known
        ]
        return missing[0] if missing else None

    def run(self) -> int:
        self._jobs.pool.warm_up(min(self._options.jobs, 2))
        files = list(self._start())
        if self._watcher:
            self._watcher.follow(p for file in files for p in file.checked.sources.targets.values())
            self._terminal.clear()
        missing = self._missing(files)
        if missing and not any(
            d.severity == "error" for file in files for d in file.spec.diagnostics
        ):
            complain("rprs", missing)
            if self._is_text or self._options.const:
                return 2
        if self._is_text:
            for _, group in groupby(files, lambda file: file.path):
                variants = list(group)
                (self._write_table if self._options.is_sweep else self._write_results)(*variants)
            self._terminal.close()
            if not all(file.spec._refusal for file in files):
                self._terminal.write(text_report.summary(self._tally))
        else:
            print(self._report([(file, list(self._counted(file))) for file in files], missing))
        return self._status(missing)

    def _report(self, files: list[tuple[FileCheck, list[Entry]]], missing: str | None) -> str:
        options = self._options
        if options.format == "sarif":
            from rprs._cli import sarif_report

            return sarif_report.report(files, self._status(missing))
        if options.format == "junit":
            from rprs._cli import junit_report

            return junit_report.report(files, options.from_step)
        from rprs._cli import json_report

        return json_report.report(files, options.suggest, options.from_step)

    def _status(self, missing: str | None) -> int:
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

    def _counted(self, file: FileCheck) -> Iterator[Entry]:
        self._tally["error"] += sum(each.severity == "error" for each in file.spec.diagnostics)
        for entry in file.finished():
            self._tally["error"] += len(entry.faults)
            self._tally[wording.status(entry.query, entry.outcome) if entry.job else "blocked"] += 1
            yield entry

    def _write_results(self, file: FileCheck) -> None:
        write, path = self._terminal.write, file.path
        write(text_report.diagnostics(path, file.spec))
        for entry in self._counted(file):
            write(text_report.entry(path, entry, self._options.from_step))
        write(text_report.unused(path, file.checked, file.unused()))

    def _write_table(self, *variants: FileCheck) -> None:
        """Each error is shown once, for the first values that have it."""
        first = variants[0]
        rows = [[*first.checked.setting.constants, *[entry.query.name for entry in first.entries]]]
        seen: set[tuple[str, int]] = set()
        for file in variants:
            entries, values = list(self._counted(file)), file.checked.setting.constants
            found = [
                *file.checked.faults,
                *[fault for entry in entries for fault, _ in entry.faults],
            ]
            if file.spec._refusal or not seen >= (
                places := {(fault.code, fault.start) for fault in found}
            ):
                seen |= set() if file.spec._refusal else places
                self._terminal.write([[(f"With {file.constants_text}:", "bold")]] * bool(values))
                self._terminal.write(text_report.diagnostics(file.path, file.spec))
                for entry in entries:
                    self._terminal.write(text_report.model_faults(file.path, entry))
            rows.append([*map(str, values.values()), *map(_cell, entries)])
        if first.entries:
            self._terminal.write(
                [[(f"{first.path}:", "bold")], *text_report.aligned(rows, (), 2), []]
            )


def _cell(entry: Entry) -> str:
    outcome = entry.outcome
    if entry.is_blocked:
        return "error"
    text = outcome.verdict if outcome.value is None else str(outcome.value)
    return text + f" (expected {entry.query.expectation})" * (
        outcome.meets(entry.query.expectation) is False
    )


def _once(options: Namespace, started: Sequence[Process], watcher: "Watcher | None") -> int:
    command = _Check(options, started, watcher)
    try:
        return command.run()
    finally:
        command.close()


def _watch(options: Namespace, started: Sequence[Process]) -> NoReturn:
    from rprs._cli.watching import ChangedError, Watcher

    watcher = Watcher(options.paths)
    while True:
        with suppress(ChangedError):
            _once(options, started, watcher)
            sys.stdout.flush()
            print("watching for changes; Ctrl-C ends it", file=sys.stderr)
            gc.collect()
            watcher.wait()
        started = ()
        watcher.start_round()


def check(options: Namespace, started: Sequence[Process]) -> int:
    if options.suggest and (options.verdict_only or options.no_witness):
        flag = "--verdict-only" if options.verdict_only else "--no-witness"
        complain("rprs", f"`--suggest` needs the witnesses that `{flag}` skips")
        return 2
    return _watch(options, started) if options.watch else _once(options, started, None)
