import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path

from ._errors import InputError

MESSAGE_BYTES = 2**20
LOG_FILE = re.compile(
    r"_delta_log/\d{20}\.(json|checkpoint.*\.(json|parquet))|\.hoodie/.+\.(properties|\w*commit)"
)


def is_on_cluster(path: str) -> bool:
    return path.startswith(("data://", "s3://", "upload://"))


def files_of(path: str) -> list[tuple[str, Path]]:
    """The file itself, or the part files of a folder or glob, each with the name to upload it under.

    Not `_SUCCESS`, checksums or hidden files, but the log of a Delta or Hudi table, which the workers need.
    """
    if os.path.isfile(path):
        return [(Path(path).name, Path(path))]
    is_folder = os.path.isdir(path)
    found = set()
    for match in [Path(path)] if is_folder else map(Path, glob.glob(path)):
        if match.is_dir():
            found |= {part for part in match.rglob("*") if _is_data(part, match) or _is_log(part)}
        elif _is_data(match, match.parent):
            found.add(match)
    if not found:
        raise InputError(f"there is no input file at {path}")
    start = Path(path if is_folder else os.path.dirname(re.split(r"[*?\[]", path)[0]))
    folders = {file: start for file in found}
    # A glob, or a folder such as year=2024, may be of a table whose log is beside it.
    table = next(folder for folder in [start, *start.parents] if "=" not in folder.name)
    for folder in ["_delta_log", ".hoodie"]:
        folders |= {file: table for file in (table / folder).glob("*") if _is_log(file)}
    if all(file.parent == start for file in folders):
        return [(file.name, file) for file in sorted(folders)]
    # As in rsync, /./ marks where the folder that was named ends.
    return [
        (f"{folder.as_posix()}/./{file.relative_to(folder).as_posix()}", file)
        for file, folder in sorted(folders.items())
    ]


def _is_data(file: Path, folder: Path) -> bool:
    hidden = any(re.match(r"\.|_[^=]*$", name) for name in file.relative_to(folder).parts)
    return file.is_file() and not hidden and file.suffix != ".crc"


def _is_log(file: Path) -> bool:
    return bool(LOG_FILE.fullmatch(f"{file.parent.name}/{file.name}"))


def bytes_of(file: Path) -> Iterator[bytes]:
    try:
        with file.open("rb") as stream:
            while data := stream.read(MESSAGE_BYTES):
                yield data
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
