import sys
import threading
import warnings
from typing import Any

from . import _wire

_DELAY_SECONDS = 0.2
_UNITS = {"loading": "B", "writing": " rows"}


class ProgressBar:
    """Shows a job's events. Unless told, it does so only to a person, and not for a job that ends at once."""

    def __init__(self, shown: bool | None) -> None:
        self._lock = threading.Lock()
        self._bar: Any = None
        self._is_due = bool(shown)
        self._name = ""
        self._phase, self._done, self._total = "starting", 0, 0
        self._timer = threading.Timer(_DELAY_SECONDS, self._appear)
        if shown is None and _is_watched():
            self._timer.start()

    def note(self, event: _wire.JobEvent) -> None:
        with self._lock:
            earlier = self._phase
            if event.HasField("job"):
                self._name = event.job.name
            elif event.HasField("progress"):
                progress = event.progress
                self._phase, self._done, self._total = progress.phase, progress.done, progress.total
            elif event.HasField("superstep"):
                done = self._done + 1 if earlier == "computing" else 1
                self._phase, self._done, self._total = "computing", done, 0
            if self._phase != earlier:
                self._erase()
            self._draw()

    def close(self) -> None:
        self._timer.cancel()
        if self._timer.is_alive():
            self._timer.join()
        self._erase()

    def _appear(self) -> None:
        with self._lock:
            self._is_due = True
            self._draw()

    def _draw(self) -> None:
        if not self._is_due:
            return
        if self._bar is None:
            with warnings.catch_warnings():
                # In a notebook without ipywidgets it falls back to text, which is good enough.
                warnings.simplefilter("ignore")
                from tqdm.auto import tqdm
            self._bar = tqdm(
                desc=f"{self._name}: {self._phase}",
                initial=self._done,
                total=self._total or None,
                unit=_UNITS.get(self._phase, " supersteps"),
                unit_scale=self._phase in _UNITS,
                leave=False,
            )
        self._bar.total = self._total or None
        self._bar.update(self._done - self._bar.n)

    def _erase(self) -> None:
        if self._bar is not None:
            # A notebook keeps a bar that has not reached its end, and paints it as failed.
            self._bar.total = self._bar.n or None
            self._bar.close()
            self._bar = None


def _is_watched() -> bool:
    is_notebook = type(sys.stderr).__module__.startswith(("ipykernel", "marimo"))
    return is_notebook or (sys.stderr is not None and sys.stderr.isatty())
