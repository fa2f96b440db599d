"""Short ways to import another tool's text."""

from rprs._formats.foreign import ForeignFile
from rprs._formats.importing import import_files
from tests.support.harness import Solver


def _file(name, text):
    return ForeignFile(name, text if isinstance(text, bytes) else text.encode())


def imported(*texts, initial=None, final=None, **options):
    return import_files(
        [_file(f"file{number}", text) for number, text in enumerate(texts, 1)],
        initial=initial and _file("initial", initial),
        final=final and _file("final", final),
        **options,
    )


def answers(*texts, **options):
    solver = Solver(imported(*texts, **options).text)
    return {name: solver.answer(name) for name in solver.queries}
