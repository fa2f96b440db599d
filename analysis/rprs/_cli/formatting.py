"""`rprs fmt`."""

from argparse import Namespace

from rprs._cli.files import spec_paths
from rprs._cli.terminal import complain, printable
from rprs._cli.writing import write_file
from rprs._syntax.decoding import decode, detect_encoding, read_bytes
from rprs._syntax.document import Document
from rprs._syntax.faults import Fault, FaultError
from rprs._syntax.formatting import format_text


def format_files(options: Namespace) -> int:
    return max(
        _format_file(path, fault, options.check) for path, fault in spec_paths(options.paths)
    )


def _format_file(path: str, fault: Fault | None, only_check: bool) -> int:
    try:
        if fault:
            raise FaultError(fault)
        data = read_bytes(path)
        document = Document(decode(data))
    except FaultError as error:
        complain(path, error.fault.message)
        return 2
    status = 0
    for declaration, offset in zip(document.declarations, document.offsets, strict=False):
        if declaration.fault:
            line, column = document.lines.locate(offset + declaration.fault.start)
            complain(f"{path}:{line + 1}:{column + 1}", declaration.fault.message)
            status = 2
    mark, codec = detect_encoding(data)
    formatted = data if status else mark + format_text(document).encode(codec)
    if only_check:
        if formatted != data:
            print(printable(f"{path} would be reformatted"))
        return status or int(formatted != data)
    if path == "-" or formatted != data:
        return status if write_file(path, formatted) else 2
    return status
