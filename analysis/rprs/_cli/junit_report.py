"""The report for CI: JUnit XML, with a suite for each file and a case for each query."""

import re
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rprs._cli import text_report
from rprs._cli.results import Entry, FileCheck
from rprs._cli.terminal import Line, plain, printable
from rprs._report import wording

_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
_FILE_CASE = "(the file)"


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def _element(parent: Element, tag: str, lines: Iterable[Line] = (), **attributes: str) -> Element:
    element = SubElement(parent, tag, {k: _clean(printable(v)) for k, v in attributes.items()})
    element.text = _clean(plain(lines).strip("\n")) or None
    return element


def _counted(element: Element) -> None:
    for key, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
        element.set(key, str(sum(1 for _ in element.iter(tag))))
    element.set("skipped", "0")
    element.set("time", f"{sum(float(c.attrib['time']) for c in element.iter('testcase')):.3f}")


def _suite(root: Element, check: FileCheck, entries: Sequence[Entry], step: int | None) -> None:
    title = check.path + f" ({check.constants_text})" * bool(check.constants_text)
    suite = _element(root, "testsuite", name=title)

    def case(name: str, line: int, seconds: float) -> Element:
        place = {"classname": title, "file": check.path, "line": str(line)}
        return _element(suite, "testcase", (), name=name, **place, time=f"{seconds:.3f}")

    faults = list(text_report.diagnostics(check.path, check.spec))
    errors = [each for each in check.spec.diagnostics if each.severity == "error"]
    if errors:
        broken = case(_FILE_CASE, 1 if errors[0].file else errors[0].line, 0)
        _element(broken, "error", faults, message=errors[0].message, type=errors[0].code)
    for entry in entries:
        query, outcome = entry.query, entry.outcome
        own = case(query.name, check.checked.sources.place(query.start).line, outcome.seconds)
        lines = text_report.entry(check.path, entry, step)
        status = "blocked" if entry.is_blocked else wording.status(query, outcome)
        if status == "holds":
            _element(own, "system-out", lines)
        elif status == "blocked":
            cause = outcome.faults[0].message if outcome.faults else "the file has an error"
            _element(own, "error", lines, message=f"not checked: {cause}", type=status)
        else:
            tag, kind = ("failure", outcome.verdict) if status == "fails" else ("error", status)
            _element(own, tag, lines, message=text_report.headline(query, outcome), type=kind)
    rest = [
        *([] if errors else faults),
        *text_report.unused(check.path, check.checked, check.unused()),
    ]
    if rest:
        _element(suite, "system-out", rest)
    _counted(suite)


def report(files: Sequence[tuple[FileCheck, Sequence[Entry]]], from_step: int | None) -> str:
    root = Element("testsuites", name="rprs")
    for check, entries in files:
        _suite(root, check, entries, from_step)
    _counted(root)
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode")
