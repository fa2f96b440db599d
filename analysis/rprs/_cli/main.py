"""Reads the arguments. Each command imports its own code, as start-up is most of a check."""

import argparse
import gc
import os
import sys
import unicodedata
from collections.abc import Sequence
from typing import NoReturn

import rprs
from rprs._cli import constants
from rprs._cli.streams import OutputError, guard_streams

_INTERRUPTED = 130
_BROKEN_PIPE = 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        from rprs._cli.terminal import printable

        super().error(printable(message[:500]) + "…" * (len(message) > 500))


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
    parser = _Parser("rprs", description=rprs.__doc__.splitlines()[0] if rprs.__doc__ else None)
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
    add("--format", choices=["text", "json", "sarif", "junit"], default="text")
    add("--watch", action="store_true", help="check again whenever a file or its imports change")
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
        "export", help="write a transducer, a strategy, a picture, or a program for MONA"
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
    add("--model", action="store_true", help="a picture of the procedures or the rules")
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
        "import", help="turn GCC's call graphs, or a file of PDAAAL, Stamina or ACME, into a spec"
    ).add_argument
    add("paths", nargs="+", metavar="PATH", help="a file; or several call graphs, or their folder")
    add(
        "--from",
        dest="format",
        choices=["pdaaal", "stamina", "acme", "gcc"],
        help="default: by its content",
    )
    add("--initial", metavar="FILE", help="PDAAAL's initial automaton, as JSON or an expression")
    add("--final", metavar="FILE", help="PDAAAL's final automaton, as JSON or an expression")
    add("--longest", action="store_true", help="ask for the heaviest run into PDAAAL's goal")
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
        if options.watch and ("-" in options.paths or options.format not in ("text", "json")):
            options.parser.error("`--watch` needs files or folders, and the format text or json")
        from rprs._work.launch import launch

        options.jobs = options.jobs or min(os.cpu_count() or 1, 4)
        # A worker loads the engine while this process loads the rest.
        started = [launch()]
        from rprs._cli.check import check

        return check(options, started)
    if options.command == "fmt":
        from rprs._cli.formatting import format_files

        return format_files(options)
    if options.command == "import":
        # Nothing that an import builds is in a cycle.
        gc.disable()
        from rprs._cli.importing import import_

        return import_(options)
    from rprs._cli.translating import expand, export

    return export(options) if options.command == "export" else expand(options)


def _guarded_run() -> int:
    """Exit status 1 says that a query fails, so no mishap may end in Python's own 1."""
    try:
        try:
            status = run()
        except SystemExit as end:
            status = end.code if isinstance(end.code, int) else 2
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return _INTERRUPTED
    except OutputError as error:
        if error.is_broken_pipe:
            return _BROKEN_PIPE
        print(f"rprs: error: cannot write to standard output: {error}".lower(), file=sys.stderr)
    except MemoryError:
        print("rprs: error: out of memory outside a query's budget", file=sys.stderr)
    except Exception:
        import traceback

        traceback.print_exc()
        print("rprs: error: this is a bug in rprs, and no verdict on the spec", file=sys.stderr)
    return 2


def main() -> NoReturn:
    # A large spec is a great many small objects that all stay, so collecting would only cost time.
    gc.set_threshold(1_000_000)
    # A cost can have more digits than Python prints by default.
    sys.set_int_max_str_digits(0)
    guard_streams()
    status = _guarded_run()
    sys.stderr.flush()
    # Taking a large spec apart, object by object, would take longer than reading it did.
    os._exit(status)
