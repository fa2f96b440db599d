"""`rprs export` and `rprs expand`."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from rprs._cli.terminal import complain
from rprs._cli.writing import deliver
from rprs._model.picture import PICTURE_FORMATS, DrawModel
from rprs._model.tasks import Expand, Export, RefusalError

if TYPE_CHECKING:
    from rprs._model.checker import Checked

_NODES_DRAWN = 150


def _deliver(options: Namespace, checked: "Checked", text: str) -> int:
    return deliver(text, options.output, [file.path for file in checked.sources.files])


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
    options: Namespace, checked: "Checked", make: Callable[[], Export | Expand | DrawModel]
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
        return _deliver(options, checked, job.finished.value.text)
    is_refused = job.finished.ending == "refused"
    complain(options.path, job.why_stopped if is_refused else export_failure(task, job.why_stopped))
    return 2 if is_refused else 3


def _drawing(options: Namespace, checked: "Checked") -> DrawModel:
    from rprs._model.model_graph import picture_of, whole_sites

    if options.format not in PICTURE_FORMATS:
        raise RefusalError(f"`--model` takes one of the formats {', '.join(PICTURE_FORMATS)}")
    if options.within is not None:
        raise RefusalError("`--within` bounds a transducer, and means nothing with `--model`")
    return DrawModel(picture_of(whole_sites(checked), room=_NODES_DRAWN), options.format)


def export(options: Namespace) -> int:
    from rprs._model.requests import export_of

    if (checked := _sound(options)) is None:
        return 2
    if options.model:
        return _in_a_worker(options, checked, partial(_drawing, options, checked))
    asked = options.format, options.within, options.definition, options.query
    return _in_a_worker(options, checked, partial(export_of, checked, *asked))


def expand(options: Namespace) -> int:
    from rprs._model.requests import expansion_of
    from rprs._model.unfolding import unfolded

    if (checked := _sound(options)) is None:
        return 2
    if checked.names.is_program:
        return _in_a_worker(options, checked, partial(expansion_of, checked))
    return _deliver(options, checked, unfolded(checked))
