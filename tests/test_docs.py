"""The docs' specs, commands and output are real."""

import doctest
import re
import shlex

import pytest

import rprs
from tests.support.harness import EXAMPLES, ROOT, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(rprs|console)\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        *[
            f"docs/{name}.md"
            for name in ("tutorial", "language", "programs", "questions", "command-line")
        ],
    ],
)
def test_specs_load_and_commands_print_what_is_shown(page, tmp_path):
    blocks = BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))
    assert blocks
    for name, language, text in blocks:
        if language == "console":
            typed, shown = text.removeprefix("$ rprs ").split("\n", 1)
            assert command(*shlex.split(typed), cwd=tmp_path).stdout == shown
            continue
        spec = rprs.parse(text)
        assert spec.diagnostics == []
        if not name:
            assert all(rprs.solve(spec, query).expectation_met for query in spec.queries)
        if name:
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        if name.startswith("examples/"):
            assert (ROOT / name).read_text(encoding="utf-8") == text


def test_the_python_page():
    failed, attempted = doctest.testfile(
        str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8"
    )
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_example_meets_its_expectations(path):
    spec = rprs.load(path)
    assert spec.diagnostics == []
    assert {rprs.solve(spec, query.name).expectation_met for query in spec.queries} == {True}


def test_links_lead_somewhere():
    for page in PAGES:
        for target, heading in re.findall(
            r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
        ):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            if heading:
                titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
                assert heading in [title.lower().replace(" ", "-") for title in titles]


def test_every_error_code_is_documented():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "analysis").rglob("*.py"))
    codes = set(re.findall(r'(?:Fault|refusal|refuse)\(\s*"([a-z-]+)"', source))
    page = (ROOT / "docs" / "language.md").read_text(encoding="utf-8")
    assert len(codes) > 15
    assert {code for code in codes if f"`{code}`" not in page} == set()
