"""Prints one table. The exit status is 1 if an answer is wrong; a missed target is only marked."""

import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks import commands, editor, peers, realistic


def main() -> int:
    groups = {
        "cases": commands.cases,
        "programs": commands.programs,
        "others": commands.others,
        "shapes": realistic.hard_shapes,
        "models": realistic.models,
        "scaling": realistic.scaling,
        "editor": editor.editing,
    }
    parser = argparse.ArgumentParser("make bench", description=__doc__)
    parser.add_argument(
        "--only", action="append", choices=[*groups, "networks", "stamina", "pdaaal"]
    )
    parser.add_argument("--runs", type=int, default=3, help="timed runs of a command (default: 3)")
    parser.add_argument("--peers", type=Path, metavar="FOLDER", help="holds the peers' files")
    for name in ("stamina", "pdaaal"):
        parser.add_argument(f"--{name}", metavar="COMMAND", help="times the peer; {} is the file")
    parser.add_argument("--baseline", metavar="PROGRAM", help="an earlier `rprs` to compare with")
    options = parser.parse_args()
    groups["programs"] = partial(commands.programs, baseline=options.baseline)
    if options.peers:
        groups["networks"] = partial(peers.networks, options.peers)
        groups["stamina"] = partial(
            peers.stamina, options.peers / "stamina", command=options.stamina
        )
        groups["pdaaal"] = partial(
            peers.pdaaal,
            options.peers / "pdaaal",
            command=options.pdaaal,
            baseline=options.baseline,
        )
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
