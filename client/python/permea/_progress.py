"""A job's progress as a tqdm bar."""

from __future__ import annotations

import sys
import warnings
from typing import Any

from ._api import Message, enum_word


class ProgressBar:
    """A bar that appears with the first call of show()."""

    def __init__(self) -> None:
        self._bar: Any = None

    def show(self, job: Message) -> None:
        with warnings.catch_warnings():
            # In a notebook without ipywidgets tqdm complains, and then draws a good bar of text.
            warnings.simplefilter("ignore")
            from tqdm.auto import tqdm

        figures = [f"{job.tours:,} tours"] if job.tours else []
        if job.HasField("worst_error"):
            measured = "ln Z(w)/Z(1)" if enum_word(job.spec, "method") == "pivot" else "ln Z"
            figures.append(f"{measured} error {job.worst_error:.2g}")
        # tqdm's own estimate knows nothing of learning, or of the work before a resumption.
        if job.phase and job.HasField("remaining_seconds"):
            figures.append(f"{tqdm.format_interval(job.remaining_seconds)} left")
        if job.phase and job.failure:
            figures.append(job.failure)
        activity = f"job {job.id} {enum_word(job, 'phase' if job.phase else 'state')}"
        if self._bar is None:
            layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
            self._bar = tqdm(desc=activity, total=1.0, bar_format=layout)
        self._bar.n = job.fraction_done
        self._bar.set_description_str(activity, refresh=False)
        self._bar.set_postfix_str(", ".join(figures))

    def say(self, text: str) -> None:
        """Prints a line above the bar."""
        (print if self._bar is None else self._bar.write)(text, file=sys.stderr)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
