"""Streams, files and shells that are not as a command would like them."""

import errno
import os
import subprocess
import sys

import pytest

from rprs._cli import writing
from rprs._cli.files import expanded
from rprs._cli.streams import OutputError
from tests.support.harness import RPRS, command

HOLDS = "symbols a\nquery q: true\n"
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's shell and devices")
FULL = "rprs: error: cannot write to standard output: no space left on device\n"
CLOSED = "rprs: error: cannot write to standard output: it is closed\n"


@posix
@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        ("check a.rprs > /dev/full", 2, FULL),
        ("check a.rprs --format json > /dev/full", 2, FULL),
        ("expand a.rprs > /dev/full", 2, FULL),
        ("--help > /dev/full", 2, FULL),
        ("check a.rprs >&-", 2, CLOSED),
        ("--version >&-", 2, CLOSED),
        ("fmt a.rprs >&-", 0, ""),
        ("check a.rprs 2>&-", 0, ""),
        ("check a.rprs <&-", 0, ""),
        ("fmt missing.rprs 2> /dev/full", 2, ""),
        ("nonsense 2>&-", 2, ""),
        ("check a.rprs <&- >&- 2>&-", 2, ""),
        ("check - <&-", 2, ""),
        ("fmt - <&-", 2, "-: error: cannot read the file: standard input is closed\n"),
    ],
)
def test_a_full_or_closed_stream(tmp_path, line, status, said):
    (tmp_path / "a.rprs").write_text(HOLDS)
    shell = ["sh", "-c", f'"$@" {line}', "sh", *RPRS]
    done = subprocess.run(shell, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (status, said)


def test_a_closed_pipe_ends_the_command_quietly():
    reading, end = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*RPRS, "check", "-"], input=HOLDS.encode(), stdout=end, stderr=subprocess.PIPE
    )
    os.close(end)
    assert (done.returncode, done.stderr) == (141, b"")
    invalid = OSError(errno.EINVAL, "Invalid argument")
    assert OutputError(invalid, is_windows=True).is_broken_pipe
    assert not OutputError(invalid, is_windows=False).is_broken_pipe


def test_patterns_are_expanded_on_windows(tmp_path, monkeypatch):
    for name in ("b[1].rprs", "a.rprs", "c.txt"):
        (tmp_path / name).touch()
    monkeypatch.chdir(tmp_path)
    assert expanded("*.rprs", is_windows=True) == ["a.rprs", "b[1].rprs"]
    assert expanded("?[1].rprs", is_windows=True) == ["b[1].rprs"]
    assert expanded("*.ci", is_windows=True) == ["*.ci"]
    assert expanded("*.rprs", is_windows=False) == ["*.rprs"]


@posix
def test_fmt_keeps_links_owners_and_modes_and_skips_pipes(tmp_path):
    linked, owned, long = (tmp_path / f"{name}.rprs" for name in ("a", "b", "x" * 250))
    for path, text in ((linked, "set S=a"), (owned, "set S  =  a"), (long, "set S=a")):
        path.write_text(text)
    os.link(linked, tmp_path / "twin")
    owner = (12345, 23456) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(owned, *owner)
    owned.chmod(0o640)
    os.mkfifo(tmp_path / "f.rprs")
    assert command("fmt", tmp_path).returncode == 0
    assert {path.read_text() for path in (linked, owned, long, tmp_path / "twin")} == {
        "set S = a\n"
    }
    status = owned.stat()
    assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (*owner, 0o640)
    assert len(os.listdir(tmp_path)) == 5


def test_a_file_that_cannot_be_replaced_is_written_in_place(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "replace", refuse)
    path = tmp_path / "a.rprs"
    path.write_bytes(b"something old")
    for data in (b"new", b"something longer", b""):
        assert writing.write_file(str(path), data)
        assert (path.read_bytes(), os.listdir(tmp_path)) == (data, ["a.rprs"])


def test_arguments_and_names_neither_steer_nor_flood_the_terminal():
    for arguments in (["check", "a", "--\x1b[2J"], ["check", "--\x1b" + "x" * 20_000, "a"]):
        said = command(*arguments).stderr
        assert ("\x1b" in said, len(said) < 1500) == (False, True)
    name = "x" * 100_000
    done = command("check", "-", stdin=f"symbols a\nrule {name} -> a\nquery {name}: true")
    assert (done.returncode, len(done.stdout) < 1500) == (2, True)
