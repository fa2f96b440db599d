"""Copies the server and its pure-Python dependencies, with their licences, into `bundled/`."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parent
LIBS = HERE / "bundled" / "libs"


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    # Only the command line draws with rich.
    needed = [each for each in project["project"]["dependencies"] if not each.startswith("rich")]
    shutil.rmtree(LIBS.parent, ignore_errors=True)
    portable = ["--only-binary=:all:", "--platform=any", "--python-version=3.11", "--no-compile"]
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--target", str(LIBS)]
    subprocess.run([*pip, *portable, *needed], check=True)
    shutil.rmtree(LIBS / "bin", ignore_errors=True)
    for package in project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]:
        skipped = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / package, LIBS / Path(package).name, ignore=skipped)
    shutil.copy(HERE / "launch.py", LIBS.parent)
    for record in LIBS.glob("*.dist-info"):
        if not any(record.rglob("LICENSE*")):
            sys.exit(f"{record.name} has no licence file")


if __name__ == "__main__":
    main()
