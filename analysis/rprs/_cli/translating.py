"""`rprs export` and `rprs import`."""

import os
from argparse import Namespace

from rprs._cli.files import write_file
from rprs._cli.terminal import complain
from rprs._model.tasks import RefusalError
from rprs._syntax.decoding import read_bytes
from rprs._syntax.faults import FaultError


def _deliver(options: Namespace, text: str) -> int:
    paths = options.path, options.output or ""
    if all(map(os.path.isfile, paths)) and os.path.samefile(*paths):
        complain(options.output, "this is the input; choose another file for the output")
        return 2
    return 0 if write_file(options.output, text.encode()) else 2


def export(options: Namespace) -> int:
    from rprs._model.requests import export_of
    from rprs._model.spec import load
    from rprs._report.wording import export_failure
    from rprs._work.messages import Budget
    from rprs._work.pool import Pool

    spec = load(options.path)
    errors = [each for each in spec.diagnostics if each.severity == "error"]
    for error in errors:
        place = "" if spec._refusal else f":{error.line}:{error.column}"
        complain(options.path + place, error.message)
    if errors:
        return 2
    pool = Pool(1)
    try:
        task = export_of(
            spec._checked, options.format, options.within, options.definition, options.query
        )
        job = pool.run(spec._checked.system, task, Budget(options.timeout, options.memory))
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


def import_(options: Namespace) -> int:
    from rprs._formats.importing import import_spec

    try:
        text = import_spec(read_bytes(options.path), options.format)
    except (RefusalError, FaultError) as error:
        complain(options.path, str(error))
        return 2
    return _deliver(options, text)
