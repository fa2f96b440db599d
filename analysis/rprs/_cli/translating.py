"""`rprs export`, `rprs expand` and `rprs import`."""

import os
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from rprs._cli.files import write_file
from rprs._cli.terminal import complain
from rprs._model.tasks import Expand, Export, RefusalError
from rprs._syntax.decoding import read_bytes
from rprs._syntax.faults import FaultError

if TYPE_CHECKING:
    from rprs._model.checker import Checked


def _deliver(options: Namespace, text: str) -> int:
    paths = options.path, options.output or ""
    if all(map(os.path.isfile, paths)) and os.path.samefile(*paths):
        complain(options.output, "this is the input; choose another file for the output")
        return 2
    return 0 if write_file(options.output, text.encode()) else 2


def _sound(options: Namespace) -> "Checked | None":
    """The spec, unless it has errors, which are then reported."""
    from rprs._model.spec import load

    spec = load(options.path, constants=dict(options.const))
    errors = [each for each in spec.diagnostics if each.severity == "error"]
    for error in errors:
        place = "" if spec._refusal else f":{error.line}:{error.column}"
        complain((error.file or options.path) + place, error.message)
    return None if errors else spec._checked


def _in_a_worker(
    options: Namespace, checked: "Checked", make: Callable[[], Export | Expand]
) -> int:
    from rprs._report.wording import export_failure
    from rprs._work.messages import Budget
    from rprs._work.pool import Pool

    pool = Pool(1)
    try:
        job = pool.run(checked.system, task := make(), Budget(options.timeout, options.memory))
    except RefusalError as refusal:
        complain(options.path, str(refusal))
        return 2
    finally:
        pool.close()
    if job.why_stopped is None:
        return _deliver(options, job.finished.value.text)
    is_refused = job.finished.ending == "refused"
    complain(options.path, job.why_stopped if is_refused else export_failure(task, job.why_stopped))
    return 2 if is_refused else 3


def export(options: Namespace) -> int:
    from rprs._model.requests import export_of

    if (checked := _sound(options)) is None:
        return 2
    asked = options.format, options.within, options.definition, options.query
    return _in_a_worker(options, checked, partial(export_of, checked, *asked))


def expand(options: Namespace) -> int:
    from rprs._model.requests import expansion_of
    from rprs._model.unfolding import unfolded

    if (checked := _sound(options)) is None:
        return 2
    if checked.names.is_program:
        return _in_a_worker(options, checked, partial(expansion_of, checked))
    return _deliver(options, unfolded(checked))


def import_(options: Namespace) -> int:
    from rprs._formats.importing import import_spec

    try:
        text = import_spec(read_bytes(options.path), options.format)
    except (RefusalError, FaultError) as error:
        complain(options.path, str(error))
        return 2
    return _deliver(options, text)
