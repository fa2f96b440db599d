"""Reads the arguments. Each command imports its own code, as start-up is most of a check."""

import argparse
import gc
import io
import os
import sys
import unicodedata
from collections.abc import Sequence
from typing import NoReturn

import rprs
from rprs._cli import constants

_INTERRUPTED = 130
_BROKEN_PIPE = 141


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a positive number, not {text!r}")


def _natural(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 30):
        raise argparse.ArgumentTypeError(
            f"expected a whole number of at most 30 digits, not {text!r}"
        )
    return int(text)


def _positive(text: str) -> int:
    if _natural(text) == 0:
        raise argparse.ArgumentTypeError("expected a number above 0")
    return int(text)


def _name(text: str) -> str:
    is_quoted = len(text) > 2 and text[0] == text[-1] == "`"
    return unicodedata.normalize("NFC", text[1:-1] if is_quoted else text)


def _add_budget(command: argparse.ArgumentParser, what: str) -> None:
    add = command.add_argument
    add(
        "--timeout",
        type=_seconds,
        default=30.0,
        metavar="SECONDS",
        help=f"for {what} (default: 30)",
    )
    add("--memory", type=_positive, default=4096, metavar="MB", help=f"for {what} (default: 4096)")


def _add_constants(command: argparse.ArgumentParser, more: str = "") -> None:
    command.add_argument(
        "--const",
        action="append",
        type=constants.choice,
        default=[],
        metavar="NAME=VALUE",
        help=f"replace a constant{more}; may be repeated",
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "rprs", description=rprs.__doc__.splitlines()[0] if rprs.__doc__ else None
    )
    parser.add_argument("--version", action="version", version=f"rprs {rprs.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    paths = "a file, a folder to search for *.rprs, or - for standard input"

    check = commands.add_parser(
        "check",
        help="decide the queries of specs",
        epilog="exit status: 0 all is well, 1 a query fails, 2 an error, 3 a query is not settled",
    )
    add = check.add_argument
    add("paths", nargs="+", metavar="PATH", help=paths)
    add(
        "--query",
        action="append",
        type=_name,
        metavar="NAME",
        help="only this one; may be repeated",
    )
    add("--format", choices=["text", "json"], default="text")
    _add_budget(check, "each query")
    add(
        "--jobs", type=_positive, metavar="N", help="worker processes (default: the cores, up to 4)"
    )
    add("--verdict-only", action="store_true", help="skip exact values and witnesses")
    add("--no-witness", action="store_true", help="give exact values, but no witnesses")
    add("--from-step", type=_positive, metavar="N", help="show each run from this step on")
    _add_constants(check, ", or with LOW..HIGH make a table of the results")
    add(
        "--suggest",
        action="store_true",
        help="look for edits that provably repair failing queries",
    )

    export = commands.add_parser(
        "export", help="write a transducer, a strategy, or a program for MONA"
    )
    export.add_argument("path", metavar="FILE")
    add = export.add_mutually_exclusive_group().add_argument
    add(
        "--def", dest="definition", type=_name, metavar="NAME", help="this def or relation, not ->*"
    )
    add(
        "--query",
        type=_name,
        metavar="NAME",
        help="this query's body under its leading quantifiers",
    )
    add = export.add_argument
    add("--within", type=_natural, metavar="K", help="only the tuples that cost at most K")
    add(
        "--format",
        required=True,
        choices=["rprs", "json", "dot", "svg", "tikz", "wmso", "mona", "strategy"],
    )
    add("-o", "--output", metavar="OUT", help="the file to write (default: standard output)")
    _add_budget(export, "the export")
    _add_constants(export)

    expand = commands.add_parser(
        "expand", help="write a spec as plain rules, with the same answers"
    )
    expand.add_argument("path", metavar="FILE")
    expand.add_argument(
        "-o", "--output", metavar="OUT", help="the file to write (default: standard output)"
    )
    _add_budget(expand, "a program's expansion")
    _add_constants(expand)

    add = commands.add_parser(
        "import", help="turn a PDAAAL or Stamina file into a spec"
    ).add_argument
    add("path", metavar="FILE")
    add("--from", dest="format", choices=["pdaaal", "stamina"], help="default: by its content")
    add("-o", "--output", metavar="OUT", help="the file to write (default: standard output)")

    add = commands.add_parser("fmt", help="format specs in place").add_argument
    add("paths", nargs="+", metavar="PATH", help=paths)
    add(
        "--check", action="store_true", help="write nothing, and exit with 1 if a file would change"
    )
    for command in commands.choices.values():
        command.set_defaults(parser=command)
    return parser


def run(arguments: Sequence[str] | None = None) -> int:
    options, strange = _parser().parse_known_args(arguments)
    if strange:
        options.parser.error(f"unrecognized arguments: {' '.join(strange)}")
    if wrong := constants.complaint(getattr(options, "const", ()), options.command == "check"):
        options.parser.error(wrong)
    if options.command == "check":
        from rprs._work.launch import launch

        options.jobs = options.jobs or min(os.cpu_count() or 1, 4)
        # A worker loads the engine while this process loads the rest.
        started = [launch()]
        from rprs._cli.check import check

        return check(options, started)
    from rprs._cli import files, translating

    commands = {
        "export": translating.export,
        "expand": translating.expand,
        "import": translating.import_,
        "fmt": files.format_files,
    }
    return commands[options.command](options)


def main() -> NoReturn:
    # A large spec is a great many small objects that all stay, so collecting would only cost time.
    gc.set_threshold(1_000_000)
    # A cost can have more digits than Python prints by default.
    sys.set_int_max_str_digits(0)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = run()
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        status = _INTERRUPTED
    except BrokenPipeError:
        status = _BROKEN_PIPE
    sys.stderr.flush()
    # Taking a large spec apart, object by object, would take longer than reading it did.
    os._exit(status)
