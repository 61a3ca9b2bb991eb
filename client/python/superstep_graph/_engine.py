"""The process of a local engine. cli/commands/engine.ts is its other side."""

import json
import os
import shutil
import subprocess
import tempfile
import weakref
from contextlib import suppress
from typing import IO

from ._command import find_command
from ._errors import ClusterError, UsageError

_STOP_SECONDS = 10.0
_USAGE_STATUS = 2


class Engine:
    """It ends with `stop`, with this object, or with this process, however that ends."""

    def __init__(self, settings: dict[str, object]) -> None:
        self.has_one_worker = settings.get("workers") in (None, 1)
        arguments = [f"--{name}={value}" for name, value in settings.items() if value is not None]
        command = find_command()
        if command is None:
            raise UsageError(
                "a local engine needs Node: in a clone of Superstep, run pip install './client/python[local]'"
            )
        self._owner = os.getpid()
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        # In a session of its own, the Ctrl-C that is meant for one job does not reach it.
        self._process = subprocess.Popen(
            [*command, "engine", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            start_new_session=True,
        )
        folders: list[str] = []
        self.stop = weakref.finalize(self, _stop, self._process, self._errors, folders, self._owner)
        try:
            access = self._await_access()
        except BaseException:
            self.stop()
            raise
        self.address, self.token = access["address"], access["token"]
        folders.append(access["folder"])

    @property
    def is_running(self) -> bool:
        return os.getpid() == self._owner and self._process.poll() is None

    def check_running(self) -> None:
        if not self.is_running:
            status, words = self._process.returncode, self._last_words()
            raise ClusterError(
                f"the local engine has ended (status {status}), and its jobs with it. {words}".strip()
            )

    def _await_access(self) -> dict[str, str]:
        assert self._process.stdout
        if line := self._process.stdout.readline():
            return dict(json.loads(line))
        if self._process.wait() == _USAGE_STATUS:
            raise UsageError(self._last_words().removeprefix("error: "))
        raise ClusterError(f"the local engine did not start: {self._last_words()}")

    def _last_words(self) -> str:
        if self._errors.closed:
            return ""
        self._errors.seek(0)
        return self._errors.read()[-2000:].decode(errors="replace").strip()


def _stop(process: "subprocess.Popen[bytes]", errors: IO[bytes], folders: list[str], owner: int) -> None:
    # A forked child has a copy of the object, but the engine is its parent's.
    if os.getpid() != owner:
        return
    # Where there are no signals, `terminate` would leave it no time to end its job processes.
    if os.name == "posix":
        process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.communicate(timeout=_STOP_SECONDS)
    process.kill()
    process.wait()
    errors.close()
    # An engine that was killed could not remove it.
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)
