"""Runs the paper's jobs, or continues those that an earlier run has left in the store."""

from __future__ import annotations

import subprocess
import sys

import permea

from plan import JOBS, SEED, Budget


class UnfinishedJobError(Exception):
    """A job was refused, or has stopped short of its budget."""


def run_jobs(client: permea.Client, budget: Budget) -> dict[str, float]:
    """Brings every job to its budget, and returns the CPU seconds that each has had in all."""
    earlier = {job.stream: job for job in client.jobs()}
    cpu_seconds = {}
    for name, plan in JOBS.items():
        length = plan.length(budget)
        stream = _stream(name, length)
        time = None if budget.tours else round(plan.seconds * budget.time_factor, 1)
        try:
            if stream in earlier:
                job = earlier[stream].resume(time=time, tours=budget.tours, wait=False)
            else:
                job = client.run(plan.model, length, time=time, tours=budget.tours,
                                 focus=plan.focus, seed=SEED, stream=stream, wait=False)
            if job.state != "succeeded":
                print(f"Job {job.id}: {name} to length {length}.", file=sys.stderr)
                job.wait()
        except permea.PermeaError as error:
            raise UnfinishedJobError(
                f"job {name} did not finish: {error}\nIf its time ran out, give a larger --budget."
            ) from error
        except BaseException:
            _cancel(client, stream)
            raise
        cpu_seconds[name] = job.cpu_seconds
    return cpu_seconds


def _stream(name: str, length: int) -> int:
    """A job's random stream, by which a later run also finds it. Python has no POSIX checksum."""
    return int(subprocess.check_output("cksum", input=f"{name} {length}\n", text=True).split()[0])


def _cancel(client: permea.Client, stream: int) -> None:
    """A job would outlive this program. It may exist although its id has not yet arrived."""
    for job in client.jobs():
        if job.stream == stream and job.active:
            job.cancel()
