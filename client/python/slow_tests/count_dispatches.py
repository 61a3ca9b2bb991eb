"""A pytest plugin that counts the jobs that each NetworkX function has the engine run."""

import json
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from superstep_graph import _networkx

_jobs: Counter[str] = Counter()
_tests: set[str] = set()


@pytest.fixture(autouse=True)
def count_jobs(request: pytest.FixtureRequest, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    called: list[str] = []

    def spy(owner: object, name: str, note: Any) -> None:
        original = getattr(owner, name)

        def noted(*args: Any, **kwargs: Any) -> Any:
            note(name)
            return original(*args, **kwargs)

        monkeypatch.setattr(owner, name, noted)

    def note_job(_: str) -> None:
        _jobs[called[-1]] += 1
        _tests.add(request.node.nodeid)

    for name in _networkx._PLANS:
        spy(_networkx, name, called.append)
    spy(_networkx, "run", note_job)
    yield


def pytest_sessionfinish() -> None:
    Path(os.environ["DISPATCH_COUNTS"]).write_text(json.dumps({"jobs": _jobs, "tests": len(_tests)}))
