"""`rprs import`."""

from argparse import Namespace

from rprs._cli.files import spec_paths
from rprs._cli.terminal import complain
from rprs._cli.writing import deliver
from rprs._formats.foreign import FILES_TOO_LARGE, FileRefusalError, ForeignFile
from rprs._formats.importing import import_files
from rprs._syntax import limits
from rprs._syntax.decoding import read_bytes
from rprs._syntax.faults import Fault, FaultError


class _Inputs:
    def __init__(self) -> None:
        self.paths: list[str] = []
        self._size = 0

    def read(self, path: str, fault: Fault | None = None) -> ForeignFile:
        if fault:
            raise FileRefusalError(path, fault.message)
        if path == "-" and path in self.paths:
            raise FileRefusalError(path, "standard input can stand for only one of the files")
        try:
            data = read_bytes(path)
        except FaultError as error:
            raise FileRefusalError(path, str(error)) from None
        self.paths.append(path)
        self._size += len(data)
        if self._size > limits.FILE_BYTES:
            raise FileRefusalError(path, FILES_TOO_LARGE)
        return ForeignFile(path, data)


def import_(options: Namespace) -> int:
    inputs = _Inputs()
    try:
        files = [inputs.read(*found) for found in spec_paths(options.paths, ".ci")]
        initial, final = (
            None if path is None else inputs.read(path) for path in (options.initial, options.final)
        )
        imported = import_files(files, options.format, initial, final, options.longest)
    except FileRefusalError as error:
        complain(error.path, str(error))
        return 2
    status = deliver(imported.text, options.output, inputs.paths)
    for warning in imported.warnings:
        complain(options.paths[0] if len(options.paths) == 1 else "rprs", warning, "warning")
    return status
