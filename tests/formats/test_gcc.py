import re
import shlex
import subprocess

import pytest

import rprs
from rprs._formats.foreign import FileRefusalError
from rprs._syntax.document import Document
from rprs._syntax.formatting import format_text
from rprs._syntax.tokens import CONTEXTUAL, RESERVED, UNRESERVED
from tests.support.foreign import answers, imported
from tests.support.harness import ROOT, check_json, command, program


def graph(unit, **functions):
    """Each function is its frame and its callees. A name that starts with `s_` is static."""

    def title(name):
        return f"{unit}:{name[2:]}" if name.startswith("s_") else name

    lines = [f'graph: {{ title: "{unit}"']
    for name, (frame, *callees) in functions.items():
        frame = frame if isinstance(frame, str) else f"{frame} bytes (static)"
        lines.append(f'node: {{ title: "{title(name)}" label: "{name}\\n{unit}:1:5\\n{frame}" }}')
        for callee in callees:
            if callee not in functions:
                lines.append(f'node: {{ title: "{callee}" label: "{callee}" shape : ellipse }}')
            lines.append(f'edge: {{ sourcename: "{title(name)}" targetname: "{title(callee)}" }}')
    return "\n".join([*lines, "}\n"])


def test_units_are_linked_and_static_names_stay_apart():
    first = graph("u.c", main=(16, "s_help", "work"), s_help=(100,))
    second = graph("u.c", work=(32, "s_help"), s_help=("200 bytes (dynamic,bounded)",))
    assert answers(first, second) == answers(first + second) == {"main": 248, "work": 232}
    spec, warnings = imported(first, second)
    assert (warnings, format_text(Document(spec)) == spec) == ([], True)


def test_recursion_is_unbounded_and_hides_no_other_callee():
    text = graph("r.c", top=(8, "odd", "leaf"), odd=(8, "even"), even=(8, "odd"), leaf=(0,))
    assert answers(text) == dict.fromkeys(["top", "odd", "even"], "unbounded") | {"leaf": 0}


def test_what_the_bound_leaves_out_is_said_twice(tmp_path):
    text = graph("a.c", f=(8, "__indirect_call", "memcpy", "g"), g=("32 bytes (dynamic)",))
    done = command("import", "-", "-o", tmp_path / "a.rprs", stdin=text)
    causes = ["indirect calls in `f`", "functions with no size: `memcpy`", "not bounded: `g`"]
    spec = (tmp_path / "a.rprs").read_text()
    assert [cause for cause in causes if cause in done.stderr and cause in spec] == causes
    assert (done.returncode, answers(text)) == (0, {"f": 40, "g": 32})
    mine = 'import "a.rprs"\nsize memcpy = 64\nquery q: deepest from f()'
    (tmp_path / "mine.rprs").write_text(mine)
    assert check_json(tmp_path / "mine.rprs")[1]["queries"][0]["value"] == 72


def test_names_that_the_linker_would_have_to_settle():
    library = graph("lib.c", run=(8, "s_hook", "twice"), s_hook=(16,))
    one, two = graph("one.c", hook=(500,), twice=(20,)), graph("two.c", twice=(30,))
    assert answers(library, one, two) == {"run": 38, "hook": 500, "twice": 20, "twice'": 30}
    weak, several = imported(library, one, two).warnings
    assert "if one is weak" in weak and weak.endswith("`hook'`") and several.endswith("`twice`")


def test_a_constructor_is_found_behind_its_alias():
    text = graph("a.cc", make=(8, "_ZN2C1C1Ei"), _ZN2C1C2Ei=(120,))
    assert answers(text)["make"] == 128


def test_any_name_can_be_a_function():
    odd = ["min", "abs", "len", "done", "bool", "int", "_", "größe", "f.part.0", "a$b"]
    names = sorted({*CONTEXTUAL, *RESERVED, *UNRESERVED, *odd})
    chain = {name: (1, *names[index + 1 : index + 3]) for index, name in enumerate(names)}
    text = graph("C:\\new folder\\a.c", **chain)
    assert rprs.parse(imported(text).text).diagnostics == []
    assert answers(text) == {name: len(names) - index for index, name in enumerate(names)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (graph("a.c", f=("",)), "line 2: `f` has no size; compile with `-fcallgraph-info=su`"),
        (graph("a.c", f=(8,))[:-2], "no closing `}`"),
        (graph("a.c", f=(8, "g")).replace("edge", "edgy"), "line 4: expected a `node`"),
        ("1\n1\na", "line 1: expected `graph:"),
    ],
)
def test_a_bad_graph_names_its_file(text, cause):
    with pytest.raises(FileRefusalError) as refusal:
        imported(graph("ok.c", ok=(8,)), text)
    assert (refusal.value.path, cause in str(refusal.value)) == ("file2", True), refusal.value


def test_the_docs_way_to_a_stack_limit(tmp_path):
    page = (ROOT / "docs" / "ci.md").read_text(encoding="utf-8")
    files = dict(re.findall(r"<!-- file: (\S+) -->\n```\w+\n(.*?)```", page, re.DOTALL))
    compiling, importing, checking = (shlex.split(line)[1:] for line in files["ci.sh"].splitlines())
    (tmp_path / "stack.rprs").write_text(files["stack.rprs"])
    for digits, status in (("digits[400]", 1), ("digits[11]", 0)):
        (tmp_path / "logger.c").write_text(files["logger.c"].replace("digits[400]", digits))
        subprocess.run([program("gcc"), *compiling], cwd=tmp_path, check=True)
        assert "`uart_send`" in command(*importing, cwd=tmp_path).stderr
        done = command(*checking, cwd=tmp_path)
        assert (done.returncode, "logging: bounded" in done.stdout) == (status, True)


def test_a_folder_from_the_real_compiler(tmp_path):
    (tmp_path / "app.c").write_text(
        "int parse(int);\n"
        "static int show(int n) { volatile char line[40]; return line[n]; }\n"
        "int main(void) { return show(1) + parse(2); }\n"
    )
    (tmp_path / "parse.c").write_text(
        "static int show(int n) { volatile char page[900]; return page[n]; }\n"
        "int parse(int n) { return show(n) + 1; }\n"
    )
    flags = "-c", "-fcallgraph-info=su", "-fstack-usage", "-fno-stack-protector"
    subprocess.run([program("gcc"), *flags, "app.c", "parse.c"], cwd=tmp_path, check=True)
    app, parse = (
        {f: int(n) for f, n in re.findall(r":(\w+)\t(\d+)", (tmp_path / name).read_text())}
        for name in ("app.su", "parse.su")
    )
    done = command("import", tmp_path)
    status, report = check_json("-", stdin=done.stdout)
    below = parse["parse"] + parse["show"]
    assert (status, done.stderr) == (0, "")
    assert {q["name"]: q["value"] for q in report["queries"]} == {
        "main": app["main"] + below,
        "parse": below,
    }
