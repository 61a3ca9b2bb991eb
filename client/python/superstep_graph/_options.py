import re
from collections.abc import Mapping
from typing import TypedDict


class JobOptions(TypedDict, total=False):
    """The options of `superstep run`, under the same names."""

    params: Mapping[str, str | int | float | bool]
    name: str
    undirected: bool
    src: str | int
    """A column's name, or its number from 1. A whole number that labels a frame's column means that one."""
    dst: str | int
    weight: str | int
    """The same, or "none" to read the graph without weights."""
    min_weight: float
    simple: bool
    skip_bad_rows: bool
    header: bool
    edge_record: bool
    input_format: str
    member: str
    """The file of an archive, or the sheet of a workbook, that has the edges."""
    vertex_member: str
    encoding: str
    id_type: str
    save_as: str
    """Keeps the graph that the job returns under this name."""
    replace: bool
    """Lets a graph that is saved take the place of one that has the name."""
    columns: bool
    """Makes each field of a record value a column of its own, in place of `value`."""
    sort: bool
    """Highest value first."""
    out: str
    """A data:// or s3:// folder for part files; the job then has no rows to read."""
    format: str
    formula_guard: bool
    workers: int
    partitions: int
    partition_strategy: str
    checkpoint_every: int
    timeout_seconds: float
    check: bool
    request_id: str


_SWITCH = re.compile(r"(?<![\w\"-])--(undirected|simple|skip-bad-rows|edge-record|header|replace|columns)\b")
_SETTING = re.compile(
    r'(?<![\w"-])--(src|dst|weight|id-type|input-format) (?!(?:and|or|names|to|is)\b)(\w+|"[^"]*")'
)
_PARAM = re.compile(r"--param (\w+)=(true|false)\b")


def in_python_terms(message: str) -> str:
    """The engine advises the command's options, such as `--weight none`. Here they are keywords."""

    def setting(found: re.Match[str]) -> str:
        value = found[2] if found[2].isdigit() or found[2].startswith('"') else f'"{found[2]}"'
        return f"{found[1].replace('-', '_')}={value}"

    message = _SWITCH.sub(lambda found: f"{found[1].replace('-', '_')}=True", message)
    message = _PARAM.sub(lambda found: f'params={{"{found[1]}": {found[2].title()}}}', message)
    return _SETTING.sub(setting, message)
