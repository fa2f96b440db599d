"""Runs the server that the extension carries. Under -I -S, nothing else can load."""

import runpy
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).with_name("libs")))
runpy.run_module("rprs_server", run_name="__main__")
