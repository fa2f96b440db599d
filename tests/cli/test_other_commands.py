import codecs

import pytest

from tests.support.harness import PAPER, ROOT, check_json, command


def test_an_export_and_an_import_load_again(tmp_path):
    out = tmp_path / "reach.json"
    assert command("export", "-", "--format", "json", "-o", out, stdin=PAPER).returncode == 0
    spec = command("import", out).stdout + "query q: Reach(<a a a>, <>)"
    assert check_json("-", stdin=spec)[1]["queries"][0]["value"] == 2


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["--def", "hug"], 2, "there is no def `hug`; did you mean `huge`?"),
        (["--query", "three"], 2, "no leading `forall` or `exists`"),
        (["--within", "-1"], 2, "expected a whole number"),
        (["-o", "missing/out.dot"], 2, "cannot write the file"),
        (["-o", "spec.rprs"], 2, "this is the input"),
        (["--def", "huge", "--timeout", "0.3"], 3, "`--within K`"),
    ],
)
def test_an_export_that_cannot_be_made(tmp_path, arguments, status, cause):
    text = PAPER + "def huge(x) = x in any* a any{40}"
    (tmp_path / "spec.rprs").write_text(text, encoding="utf-8")
    done = command("export", "spec.rprs", "--format", "dot", *arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (status, "")
    assert cause in done.stderr
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [text]


def test_a_bad_import_names_the_file():
    done = command("import", "-", "--from", "stamina", stdin="{}")
    assert (done.returncode, done.stderr) == (
        2,
        "-: error: line 1: expected the number of states, found `{}`\n",
    )


def test_fmt_keeps_the_encoding_and_leaves_broken_files_alone(tmp_path):
    good, bad = tmp_path / "good.rprs", tmp_path / "bad.rprs"
    good.write_bytes(codecs.BOM_UTF16_LE + "symbols  é\r\n".encode("utf-16-le"))
    assert command("fmt", "--check", tmp_path).returncode == 1
    bad.write_text("symbols  a\nset S = (")
    done = command("fmt", tmp_path)
    assert (done.returncode, bad.read_text()) == (2, "symbols  a\nset S = (")
    assert "bad.rprs:2:9: error" in done.stderr
    assert good.read_bytes() == codecs.BOM_UTF16_LE + "symbols é\r\n".encode("utf-16-le")
    assert command("fmt", "--check", good).returncode == 0
    assert command("fmt", "-", stdin="set S=a").stdout == "set S = a\n"


@pytest.mark.parametrize(
    ("name", "words"), [("sync", "reset requests"), ("drone", "inc battery 2")]
)
def test_export_draws_the_model(name, words):
    path = ROOT / "examples" / f"{name}.rprs"
    done = command("export", path, "--model", "--format", "dot")
    assert (done.returncode, done.stdout.startswith("digraph"), words in done.stdout) == (
        0,
        True,
        True,
    )
    for flags in (["--format", "json"], ["--format", "dot", "--within", "1"]):
        refused = command("export", path, "--model", *flags)
        assert (refused.returncode, refused.stdout, "`--model`" in refused.stderr) == (2, "", True)
