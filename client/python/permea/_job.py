"""Follows and steers one job."""

from __future__ import annotations

import datetime
import math
import re
import sys
import time as clock
from collections.abc import Iterator

from . import _arguments as arguments
from ._api import Message, enum_word, message
from ._connection import Connection
from ._errors import DeadlineExceededError, FailedPreconditionError, PermeaError, UnavailableError
from ._model import Model, full_name, read_model, unusual_dimensions
from ._progress import ProgressBar
from ._signatures import suggesting_keywords

# A job that takes its server down must not be resumed for ever.
_MOST_RESUMPTIONS = 10
_LEAST_SECONDS_TO_LEARN = 30
_LIMITS = {"time": "{:g} s", "tours": "{:,} tours", "precision": "precision {:g}"}


class JobStoppedError(PermeaError):
    """The awaited job failed, or was cancelled or interrupted. `job.resume()` continues it."""

    job: Job


class Job:
    """A job as it was last seen. Its methods bring it up to date, and return it.

    It can be pickled. The copy connects by itself when a method needs the server.

    Attributes:
        id: Short, and never used again in the same store.
        state: queued, running, succeeded, cancelled, interrupted or failed.
        phase: While it runs: learning, sampling, enumerating, or paused for a full disk.
        method: flatperm, pivot, enumeration or learning.
        model: Its permea.Model. The job itself can be given wherever a model is.
        fixed: The weights that its model fixes.
        focus: The range (low, high) of each weight in which its errors are to be smallest.
        create_time: When it was made, in UTC.
        budget: Those of time (in seconds), tours and precision that are set.
        worst_error, median_error: Standard errors of ln Z over the focus, from this job alone.
            With pivots they are those of ln Z(w) - ln Z(1).
        steps: The steps of walks that its tours took, or the pivots that they tried.
        failure: The cause and the remedy, if it has failed or is paused.
        advice: The server's remark, such as that another method would be far quicker. It is mostly
            empty, and can appear while the job runs. Starting or awaiting the job prints it once.
        guide_origin: Names the random stream that its guide was learned from. It is empty if the
            job learned its own.
    """

    _printed_advice = ""

    def __init__(self, connection: Connection, job: Message, started_here: bool = False) -> None:
        self._connection = connection
        self._started_here = started_here
        # An id is unique only within one store, so the time of creation identifies the job too.
        self._created: int = job.create_time.ToNanoseconds()
        self._update(job)

    def _update(self, job: Message) -> None:
        def optional(name: str) -> float | None:
            return getattr(job, name) if job.HasField(name) else None

        if job.create_time.ToNanoseconds() != self._created:
            raise FailedPreconditionError(
                f"job {job.id} is now another job, since {self._connection.location.name} has "
                "another store; client.jobs() lists its jobs"
            )
        spec = job.spec
        self.id: str = job.id
        self.state: str = enum_word(job, "state")
        self.phase: str | None = enum_word(job, "phase") if job.phase else None
        self.model: Model = read_model(spec.model)
        self.fixed: dict[str, float] = dict(self.model.fixed)
        self.length: int = spec.length
        self.method: str = enum_word(spec, "method")
        self.focus: dict[str, tuple[float, float]] = {
            name: (span.low, span.high) for name, span in sorted(spec.focus.items())
        }
        self.seed: int | None = spec.seed if spec.HasField("seed") else None
        self.stream: int = spec.stream
        self.kept_lengths: tuple[int, ...] = tuple(spec.kept_lengths)
        self.budget: dict[str, float] = {
            "time" if limit.name == "seconds" else limit.name: value
            for limit, value in spec.budget.ListFields()
        }
        self.tours: int = job.tours
        self.steps: int = job.steps
        self.cpu_seconds: float = job.cpu_seconds
        self.elapsed_seconds: float = job.elapsed_seconds
        self.fraction_done: float = job.fraction_done
        self.remaining_seconds: float | None = optional("remaining_seconds")
        self.worst_error: float | None = optional("worst_error")
        self.median_error: float | None = optional("median_error")
        self.failure: str = job.failure
        self.advice: str = job.advice
        self.guide_origin: str = job.guide_origin
        self.product_version: str = job.product_version
        self.create_time: datetime.datetime = datetime.datetime.fromtimestamp(
            job.create_time.seconds, datetime.timezone.utc
        )

    def _print_advice(self, bar: ProgressBar | None = None) -> None:
        if self.advice in ("", self._printed_advice):
            return
        self._printed_advice = self.advice
        note = f"Note on job {self.id}: {self.advice}"
        if bar:
            bar.say(note)
        else:
            print(note, file=sys.stderr)

    def __repr__(self) -> str:
        work = f"{self.tours:,} tours" if self.method in ("flatperm", "pivot") else self.method
        name = re.sub(r"(\S{30})\S{4,}", r"\1...", full_name(self.model))  # A sequence may be long.
        settings = {
            "fixed": [f"{weight}={value:g}" for weight, value in self.fixed.items()],
            **{label: [str(value)] for label, value in unusual_dimensions(self.model).items()},
            "focus": [f"{weight}={low:g}:{high:g}" for weight, (low, high) in self.focus.items()],
            "budget": [_LIMITS.get(limit, "{}").format(x) for limit, x in self.budget.items()],
            "created": [f"{self.create_time:%Y-%m-%d %H:%M} UTC"],
        }
        details = "".join(f"; {label} {', '.join(x)}" for label, x in settings.items() if x)
        return f"<Job {self.id} {self.state}: {name} to length {self.length}, {work}{details}>"

    @property
    def active(self) -> bool:
        """Says whether the job was queued or running when it was last seen."""
        return self.state in ("queued", "running")

    def refresh(self) -> Job:
        """Brings the attributes up to date."""
        self._update(self._connection.call("GetJob", message("GetJobRequest", id=self.id)))
        return self

    def cancel(self) -> Job:
        """Stops the job. Its work is kept, and counts in queries."""
        self.refresh()  # This raises if the id now belongs to another store's job.
        self._update(self._connection.call("CancelJob", message("CancelJobRequest", id=self.id)))
        return self

    @suggesting_keywords
    def resume(
        self,
        *,
        time: arguments.Duration | None = None,
        tours: float | None = None,
        precision: float | None = None,
        threads: int | None = None,
        wait: bool = True,
    ) -> Job:
        """Continues a stopped job, or extends a finished one.

        A budget replaces the old one, even while the job runs. It is a total, with the work
        already done.
        """
        request = message(
            "ResumeJobRequest",
            id=self.id,
            budget=arguments.budget(time, tours, precision),
            threads=arguments.optional_whole("threads", threads),
        )
        self.refresh()  # This raises if the id now belongs to another store's job.
        job = self._connection.call("ResumeJob", request)
        self._update(job)
        if not self.active:
            print(
                f"Job {self.id} has already met its budget. A budget is a total, so give a larger "
                "one to go on.",
                file=sys.stderr,
            )
        elif not _shows_changes(job.spec, request):
            raise FailedPreconditionError(
                f"the server is too old to change a running job, and job {self.id} goes on as "
                "before; cancel() it first, and then resume it"
            )
        self._started_here = True
        self._print_advice()
        return self.wait() if wait else self

    def delete(self) -> None:
        """Removes a job that has stopped, with its samples, for good."""
        self.refresh()  # This raises if the id now belongs to another store's job.
        self._connection.call_once("DeleteJob", message("DeleteJobRequest", id=self.id))

    @suggesting_keywords
    def wait(self, timeout: arguments.Duration | None = None, *, progress: bool = True) -> Job:
        """Waits until the job has succeeded, with a bar on standard error.

        Raises JobStoppedError if it ends in another way. Ctrl-C and the timeout, which raises
        DeadlineExceededError, leave it running. A server that is lost has 30 seconds, or the time
        in PERMEA_RECONNECT, to come back.
        """
        seconds = math.inf if timeout is None else arguments.seconds("timeout", timeout)
        bar = ProgressBar() if progress else None
        try:
            try:
                self._await_end(clock.monotonic() + seconds, bar)
            finally:
                if bar:
                    bar.close()
        except KeyboardInterrupt:
            print(self._left_running(), file=sys.stderr)
            raise
        if self.state == "succeeded":
            return self
        outcome = f"failed: {self.failure}" if self.state == "failed" else f"was {self.state}"
        error = JobStoppedError(
            f"job {self.id} {outcome}. Its work is kept, and {self._resume_text()} continues it"
        )
        error.job = self
        raise error

    def _call_text(self, method: str, given: str = "") -> str:
        return f"client.job({self.id!r}).{method}({given})"

    def _resume_text(self) -> str:
        """Suggests a call to resume(), with more time if that ran out before the first tour."""
        if self.tours or self.elapsed_seconds < self.budget.get("time", math.inf):
            return self._call_text("resume")
        seconds = max(_LEAST_SECONDS_TO_LEARN, math.ceil(4 * self.elapsed_seconds))
        budget: dict[str, float] = {**self.budget, "time": seconds}
        return self._call_text("resume", ", ".join(f"{name}={x}" for name, x in budget.items()))

    def _left_running(self) -> str:
        return (
            f"Job {self.id} keeps running. {self._call_text('wait')} follows it again, and "
            f"{self._call_text('cancel')} stops it."
        )

    def _await_end(self, deadline: float, bar: ProgressBar | None) -> None:
        patience = self._connection.location.reconnect_seconds
        lost_since: float | None = None
        seen_active = False

        def follow(updates: Iterator[Message]) -> None:
            nonlocal lost_since, seen_active
            for update in updates:
                self._update(update)
                lost_since = None
                seen_active |= self.active
                self._print_advice(bar)
                if bar:
                    bar.show(update)

        request = message("WatchJobRequest", id=self.id)
        resumptions = 0
        while True:
            seen_active = False
            try:
                self._connection.stream("WatchJob", request, follow, deadline)
            except DeadlineExceededError:
                if self.refresh().active:
                    raise DeadlineExceededError(f"time is up. {self._left_running()}") from None
            except UnavailableError as error:
                # The wait counts from now, since a silent loss may itself take longer to notice.
                if lost_since is None:
                    lost_since = clock.monotonic()
                    if bar and patience:
                        bar.say(f"The server is lost. Waiting up to {patience:g} s for it.")
                if clock.monotonic() < min(lost_since + patience, deadline):
                    continue
                raise UnavailableError(f"{error}. Then: {self._call_text('wait')}") from None
            if self.state != "interrupted":
                return
            # Its server has left. The next may have continued the job, so look again.
            if self._started_here and self._connection.location.drops_jobs:
                if (resumptions := resumptions + 1) > _MOST_RESUMPTIONS:
                    return
                resumption = message("ResumeJobRequest", id=self.id)
                self._update(self._connection.call("ResumeJob", resumption))
            elif not seen_active:
                return


def fetch_job(connection: Connection, id: str | int) -> Job:
    return Job(connection, connection.call("GetJob", message("GetJobRequest", id=str(id))))


def _shows_changes(spec: Message, request: Message) -> bool:
    """Says whether a job's spec has the budget and the threads that a resumption asked for."""
    return all(
        getattr(spec, name) == getattr(request, name)
        for name in ("budget", "threads")
        if request.HasField(name)
    )
