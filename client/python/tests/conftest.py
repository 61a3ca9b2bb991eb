import os
import re
import secrets
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import pytest

import superstep_graph

REPOSITORY = Path(__file__).parents[3]
COMMAND = REPOSITORY / "dist" / "cli" / "main.js"


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


class Cluster:
    """Redis, two masters and two workers, as processes on loopback."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.token = secrets.token_hex()
        self.addresses = [f"127.0.0.1:{free_port()}" for _ in range(2)]
        self.masters: list[subprocess.Popen[bytes]] = []
        self._redis_port = str(free_port())
        self._processes: list[subprocess.Popen[bytes]] = []

    def start(self, *server_options: str) -> None:
        assert shutil.which("redis-server"), "these tests need redis-server on PATH"
        self._start("Ready to accept", "redis-server", "--bind", "127.0.0.1", "--port", self._redis_port)
        for address in self.addresses:
            options = ["--listen", address, "--http", "127.0.0.1:0", *server_options]
            self.masters.append(self._start("master listening", "node", COMMAND, "master", *options))
        for _ in range(2):
            options = ["--master", ",".join(self.addresses), "--data-dir", str(self.folder), *server_options]
            self._start('"joined"', "node", COMMAND, "worker", *options)

    def connect(self) -> superstep_graph.Client:
        """The standby comes first, so that every test has to find the leader."""
        return superstep_graph.connect(self.addresses[::-1], token=self.token)

    def close(self) -> None:
        for process in reversed(self._processes):
            process.terminate()
            process.wait()

    def _start(self, ready: str, *command: str | Path) -> "subprocess.Popen[bytes]":
        log = self.folder / f"{len(self._processes)}.log"
        env = {name: value for name, value in os.environ.items() if not name.startswith("SUPERSTEP_")}
        env |= {"SUPERSTEP_TOKEN": self.token, "SUPERSTEP_REDIS": f"redis://127.0.0.1:{self._redis_port}"}
        with log.open("wb") as output:
            process = subprocess.Popen(command, stdout=output, stderr=output, env=env, cwd=self.folder)
        self._processes.append(process)
        deadline = time.monotonic() + 60
        while not re.search(ready, log.read_text()):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)
        return process


@pytest.fixture(scope="session")
def cluster(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Cluster]:
    with closing(Cluster(tmp_path_factory.mktemp("cluster"))) as shared:
        shared.start()
        yield shared


@pytest.fixture
def own_cluster(tmp_path: Path) -> Iterator[Cluster]:
    """Not yet started, for a test that sets it up or harms it."""
    with closing(Cluster(tmp_path)) as own:
        yield own


@pytest.fixture
def client(cluster: Cluster) -> Iterator[superstep_graph.Client]:
    with cluster.connect() as connected:
        yield connected


@pytest.fixture(scope="session", autouse=True)
def command_on_path(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    """`install` leaves the engine out of the package, so this checkout's command runs it."""
    folder = tmp_path_factory.mktemp("home")
    launcher = folder / "superstep"
    launcher.write_text(f'#!/bin/sh\nexec node "{COMMAND}" "$@"\n')
    launcher.chmod(0o755)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", str(folder), prepend=os.pathsep)
        patch.setenv("SUPERSTEP_HOME", str(folder))
        yield
