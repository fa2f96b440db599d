"""The report for programs: JSON, version 1."""

import json
from collections.abc import Sequence
from typing import Any

from rprs._cli.results import Entry, FileCheck
from rprs._model.outcome import Repair
from rprs._model.recording import TooTallError
from rprs._model.sites import Sites
from rprs._model.spec import Diagnostic, diagnostic_of
from rprs._report import wording
from rprs._report.placing import place, replay


def _diagnostic(diagnostic: Diagnostic) -> dict[str, Any]:
    return {key: value for key, value in vars(diagnostic).items() if value is not None}


def _repair(sites: Sites, repair: Repair) -> dict[str, Any]:
    """`rule_line` and `counter` are those of the first reset."""
    resets = []
    for site, counter, is_after in repair.resets:
        file, line, _ = sites.place(site)
        side = {"side": "after" if is_after else "before"} if sites.program else {}
        resets.append(
            {"rule_line": line, "counter": counter} | side | ({"file": file} if file else {})
        )
    entry: dict[str, Any] = {"value": repair.value, "message": wording.repair_title(sites, repair)}
    if repair.constant:
        return entry | {"constant": repair.constant[0], "constant_value": repair.constant[1]}
    return (
        {"rule_line": resets[0]["rule_line"], "counter": resets[0]["counter"]}
        | entry
        | {"resets": resets}
    )


def _query(check: FileCheck, entry: Entry, suggests: bool, from_step: int | None) -> dict[str, Any]:
    result = place(check.checked, entry.query, entry.outcome)
    found = result.to_json()
    for index, run in enumerate(result.witness.runs if result.witness and from_step else ()):
        try:
            steps = [step.to_json() for step in run.steps_from(from_step or 1)]
        except TooTallError:
            steps = []
        found["witness"]["runs"][index]["window"] = {"first": from_step, "steps": steps}
    if suggests:
        repairs = entry.repairs or ()
        found["repairs"] = [_repair(entry.sites, each) for each in repairs if len(each.resets) == 1]
        found["other_repairs"] = [
            _repair(entry.sites, each) for each in repairs if len(each.resets) != 1
        ]
    return found


def _file(
    check: FileCheck, entries: Sequence[Entry], suggests: bool, from_step: int | None
) -> dict[str, Any]:
    checked = check.checked
    diagnostics = list(map(_diagnostic, check.spec.diagnostics))
    for entry in entries:
        for fault, run in entry.faults:
            shown = {"run": replay(entry.sites, run).to_json()} if run else {}
            diagnostics.append(_diagnostic(diagnostic_of(checked, fault)) | shown)
    report: dict[str, Any] = {
        "path": check.path,
        "diagnostics": diagnostics,
        "queries": [
            _query(check, each, suggests, from_step) for each in entries if not each.is_blocked
        ],
        "blocked": [entry.query.name for entry in entries if entry.is_blocked],
    }
    if checked.setting.constants:
        known = checked.definitions.constants
        given = checked.setting.constants.items()
        report["constants"] = {
            name: known[name].expression.detail if name in known else value for name, value in given
        }
    for noun, start, end in check.unused():
        lines = {
            "line": checked.sources.place(start).line,
            "end_line": checked.sources.place(end).line,
        }
        report.setdefault("unused", []).append({"kind": noun} | lines)
    return report


def report(
    files: Sequence[tuple[FileCheck, Sequence[Entry]]], suggests: bool, from_step: int | None
) -> str:
    reports = [_file(check, entries, suggests, from_step) for check, entries in files]
    return json.dumps({"version": 1, "files": reports})
