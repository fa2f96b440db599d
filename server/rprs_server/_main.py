"""The `rprs-server` command."""

import argparse
import gc
import logging
import os
import sys
from typing import NoReturn

import rprs
from rprs._work.launch import launch


def main() -> NoReturn:
    parser = argparse.ArgumentParser(
        "rprs-server", description="Speaks LSP on standard input and output."
    )
    parser.add_argument("--stdio", action="store_true", help="accepted and ignored")
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="version", version=f"rprs-server {rprs.__version__}")
    parser.parse_args()

    # From here on, a stray `print` goes to standard error and not into the protocol.
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    # pygls reads in a thread, which would otherwise wait 5 ms for each line while the loop is busy.
    sys.setswitchinterval(0.001)
    # A cost can have more digits than Python prints by default.
    sys.set_int_max_str_digits(0)
    started = [launch(is_polite=True) for _ in range(2)]

    from rprs_server._features import register_all
    from rprs_server._server import Server

    server = Server(started)
    register_all(server)
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
    server.serve(output)
