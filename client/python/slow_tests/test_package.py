"""From the source distribution to a first answer, on a machine with no Node."""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pyarrow
import pyarrow.feather

PACKAGE = Path(__file__).parents[1]

PROGRAM = """
import networkx, superstep_graph as sg
print(sg.run("wcc", "lz4.arrow").to_pandas().to_dict("list"))
print(list(sg.run("job.ts", [(1, 2), (2, 3)]).rows()))
print(networkx.triangles(networkx.complete_graph("abc"), backend="superstep"))
"""


def test_a_wheel_from_the_source_distribution_is_all_the_setup(tmp_path: Path) -> None:
    tools, temporary = tmp_path / "tools", tmp_path / "tmp"
    for folder in (tools, temporary):
        folder.mkdir()
    for name in ("sh", "env"):
        (tools / name).symlink_to(str(shutil.which(name)))
    env = {name: value for name, value in os.environ.items() if not name.startswith("SUPERSTEP_")}
    env |= {"PATH": str(tools), "SUPERSTEP_HOME": str(tmp_path)}

    def call(*command: str | Path, **more: str) -> str:
        return subprocess.run(command, env=env | more, cwd=tmp_path, check=True, stdout=-1, text=True).stdout

    # `build` makes the source distribution, and then the wheel from that alone.
    call(sys.executable, "-m", "build", "--outdir", "dist", PACKAGE)
    [sdist], [wheel] = tmp_path.glob("dist/*.tar.gz"), tmp_path.glob("dist/*.whl")
    with tarfile.open(sdist) as archive:
        assert not [name for name in archive.getnames() if "node_modules" in name or "/dist/" in name]
    assert "-py3-none-" in wheel.name and not wheel.name.endswith("-any.whl")

    call(sys.executable, "-m", "venv", "venv")
    call("venv/bin/python", "-m", "pip", "install", "--no-compile", f"{wheel}[local]", "networkx")
    # These two need the engine's native parts.
    edges = pyarrow.table({"src": [1] * 1000, "dst": [2] * 1000})
    pyarrow.feather.write_feather(edges, tmp_path / "lz4.arrow", compression="lz4")
    job = "import { defineJob } from 'superstep';\nexport default defineJob((graph) => graph.numEdges());"
    (tmp_path / "job.ts").write_text(job)
    assert call("venv/bin/python", "-c", PROGRAM, TMPDIR=str(temporary)).splitlines() == [
        "{'id': [1, 2], 'value': [1, 1]}",
        "[{'value': 2}]",
        "{'a': 1, 'b': 1, 'c': 1}",
    ]
    assert list(temporary.iterdir()) == []
