"""The life of a local engine."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import superstep_graph as sg
from superstep_graph import _local

PAIR = [(1, 2)]


def until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def shared_engine() -> psutil.Process:
    assert _local._shared
    return psutil.Process(_local._shared[0]._process.pid)


def test_a_killed_kernel_leaves_nothing_even_if_its_fork_lives(tmp_path: Path) -> None:
    program = (
        "import os, sys, superstep_graph as sg; client = sg.local(); client.submit('wcc', [(1, 2)]);"
        "print(os.fork() or '', end='', flush=True); print(flush=True); sys.stdin.read(); os._exit(0)"
    )
    env = os.environ | {"TMPDIR": str(tmp_path), "GRPC_ENABLE_FORK_SUPPORT": "0"}
    with subprocess.Popen([sys.executable, "-c", program], stdin=-1, stdout=-1, env=env) as kernel:
        assert kernel.stdout
        while not (fork := kernel.stdout.readline()).strip():
            assert fork
        engine = [it for it in psutil.Process(kernel.pid).children(recursive=True) if it.pid != int(fork)]
        assert len(engine) >= 2 and list(tmp_path.iterdir())
        kernel.kill()
        until(lambda: all(map(is_gone, engine)))
    assert list(tmp_path.iterdir()) == []


def test_listens_on_loopback_only_and_wants_its_token() -> None:
    sg.run("wcc", PAIR)
    sockets = [it.laddr for it in shared_engine().net_connections() if it.status == psutil.CONN_LISTEN]
    assert {it[0].removeprefix("::ffff:") for it in sockets if it} == {"127.0.0.1"}
    assert _local._shared
    stranger = sg.connect(_local._shared[0].address, token="wrong")
    with stranger, pytest.raises(sg.ClusterError, match="token"):
        stranger.jobs()


def test_small_builtins_share_a_job_process_and_a_job_file_ends_it(tmp_path: Path) -> None:
    job = tmp_path / "job.js"
    job.write_text(
        "export default () => { const was = global.mark; global.mark = 1; return [process.pid, was]; }"
    )
    with sg.local(threads=2) as client:
        [process] = psutil.Process(client._connection.engine._process.pid).children()  # type: ignore[union-attr]
        assert client.run("wcc", [("a", "b")]).to_pandas()["value"].tolist() == ["a", "a"]
        assert client.run("degrees", [(1, 2), (2, 3)], partitions=2).to_pandas()["value"].tolist() == [
            1,
            2,
            1,
        ]
        assert next(client.run(job, PAIR).rows())["value"] == [process.pid, None]
        assert next(client.run(job, PAIR).rows())["value"][1] is None
    with pytest.raises(sg.UsageError, match="closed"):
        client.jobs()


def test_an_interrupt_cancels_the_job_and_keeps_the_engine(tmp_path: Path) -> None:
    sg.run("wcc", PAIR)
    engine = shared_engine()
    job = tmp_path / "job.js"
    job.write_text(f"export default () => {{ process.kill({os.getpid()}, 'SIGINT'); for (;;); }}")
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        sg.run(job, PAIR, partitions=1)
    signal.signal(signal.SIGINT, earlier)
    assert _local._shared_client().jobs(limit=1)[0].state == "cancelled"
    assert sg.run("wcc", PAIR).wait().vertices == 2
    assert shared_engine() == engine
    # A terminal's Ctrl-C goes to a whole process group.
    assert os.getpgid(engine.pid) != os.getpgid(0)


def test_an_engine_that_died_is_started_again() -> None:
    job = sg.run("wcc", PAIR)
    engine = shared_engine()
    [child, *_] = engine.children()
    folder = Path(child.environ()["TMPDIR"])
    engine.kill()
    with pytest.raises(sg.ClusterError, match="the local engine has ended"):
        job.to_arrow()
    assert sg.run("wcc", PAIR).wait().vertices == 2
    assert not folder.exists()
    until(lambda: is_gone(child))


def test_a_wrong_setting_or_a_missing_engine_is_a_usage_error(monkeypatch: pytest.MonkeyPatch) -> None:
    with pytest.raises(sg.UsageError, match="such as 512MiB"):
        sg.local(memory_budget="plenty")
    monkeypatch.setenv("PATH", "")
    with pytest.raises(sg.UsageError, match=r"\[local\]"):
        sg.local()


def test_a_progress_bar_shows_in_a_terminal_and_not_in_a_log(
    tmp_path: Path, capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    job = tmp_path / "slow.js"
    job.write_text("export default () => new Promise((done) => setTimeout(() => done(1), 500))")
    sg.run(job, PAIR)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    sg.run(job, PAIR)
    assert "slow" in capsys.readouterr().err
    sg.run("bfs", PAIR, params={"source": 1}, progress=True)
    assert "bfs: computing" in capsys.readouterr().err
