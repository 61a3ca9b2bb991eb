import subprocess
import tempfile
from pathlib import Path

from ._command import find_command
from ._errors import UsageError

_BANNER = b"// Superstep job bundle, format 1"


def bundle_of(job_file: Path) -> bytes:
    """The job with all its imports. Unless it is a bundle already, this takes the `superstep` command."""
    if not job_file.is_file():
        raise UsageError(f"there is no job file {job_file}")
    source = job_file.read_bytes()
    if source.startswith(_BANNER):
        return source
    command = find_command()
    if command is None:
        raise UsageError(
            f"{job_file} has to be bundled, and the `superstep` command is not on PATH: "
            "install this package with its extra [local], or "
            f"run `superstep bundle {job_file} --out job.cjs` where it is, and submit job.cjs"
        )
    with tempfile.TemporaryDirectory() as folder:
        bundle = Path(folder, "job.cjs")
        ended = subprocess.run([*command, "bundle", "--out", bundle, "--", job_file], capture_output=True)
        if ended.returncode != 0:
            raise UsageError(ended.stderr.decode(errors="replace").strip().removeprefix("error: "))
        return bundle.read_bytes()
