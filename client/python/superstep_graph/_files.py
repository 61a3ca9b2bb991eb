import glob
import os
from collections.abc import Iterator
from pathlib import Path

from ._errors import InputError

MESSAGE_BYTES = 2**20


def is_on_cluster(path: str) -> bool:
    return path.startswith(("data://", "s3://", "upload://"))


def files_of(path: str) -> list[Path]:
    """The file itself, or the part files of a folder or glob: not `_SUCCESS`, checksums or hidden files."""
    if os.path.isfile(path):
        return [Path(path)]
    found = []
    for match in [Path(path)] if os.path.isdir(path) else map(Path, glob.glob(path)):
        if match.is_dir():
            found += [part for part in match.rglob("*") if _is_data(part, match)]
        elif _is_data(match, match.parent):
            found.append(match)
    if not found:
        raise InputError(f"there is no input file at {path}")
    return sorted(found)


def _is_data(file: Path, folder: Path) -> bool:
    hidden = any(name.startswith(("_", ".")) for name in file.relative_to(folder).parts)
    return file.is_file() and not hidden and file.suffix != ".crc"


def bytes_of(file: Path) -> Iterator[bytes]:
    try:
        with file.open("rb") as stream:
            while data := stream.read(MESSAGE_BYTES):
                yield data
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
