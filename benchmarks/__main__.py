"""Prints one table. The exit status is 1 if an answer is wrong; a missed target is only marked."""

import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks import commands, editor, peers


def main() -> int:
    groups = {
        "cases": commands.cases,
        "programs": commands.programs,
        "others": commands.others,
        "editor": editor.editing,
    }
    parser = argparse.ArgumentParser("make bench", description=__doc__)
    parser.add_argument("--only", action="append", choices=[*groups, "stamina", "pdaaal"])
    parser.add_argument("--runs", type=int, default=3, help="timed runs of a command (default: 3)")
    parser.add_argument("--peers", type=Path, metavar="FOLDER", help="holds stamina/ and pdaaal/")
    for name in ("stamina", "pdaaal"):
        parser.add_argument(f"--{name}", metavar="COMMAND", help="times the peer; {} is the file")
    options = parser.parse_args()
    if options.peers:
        groups["stamina"] = partial(
            peers.stamina, options.peers / "stamina", command=options.stamina
        )
        groups["pdaaal"] = partial(peers.pdaaal, options.peers / "pdaaal", command=options.pdaaal)
    if missing := set(options.only or ()) - groups.keys():
        parser.error(f"{min(missing)} needs --peers")

    print("| Work | Measured | Target | Peak MB |\n| --- | --- | --- | --- |")
    is_right = True
    with tempfile.TemporaryDirectory() as folder:
        for name in options.only or groups:
            for row in groups[name](Path(folder), options.runs):
                measured = row.measured + " **wrong answer**" * (not row.is_right)
                target = row.target + " **missed**" * (row.is_met is False)
                peak = "" if row.megabytes is None else f"{row.megabytes:.0f}"
                print(f"| {row.work} | {measured} | {target} | {peak} |", flush=True)
                is_right &= row.is_right
    return 0 if is_right else 1


sys.exit(main())
