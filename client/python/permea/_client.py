"""The client: its connection, and its methods for jobs and the store."""

from __future__ import annotations

import sys
import uuid
from collections.abc import Callable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from . import _arguments as arguments
from ._api import Message, message
from ._arguments import Duration
from ._connection import Connection, Location
from ._description import Description
from ._errors import (
    DeadlineExceededError,
    FailedPreconditionError,
    InvalidArgumentError,
    NotFoundError,
    PermeaError,
    UnavailableError,
    UnimplementedError,
)
from ._files import FileName
from ._job import Job, fetch_job
from ._keywords import model_options
from ._lookup import ModelName, Question
from ._model import DEFAULT_METHOD, Model, StoredModel, read_method, read_stored_model
from ._questions import Questions
from ._signatures import optional_keywords, suggesting_keywords
from ._store import Damage, Imported, download, read_damage, read_guide, upload
from ._variables import is_thermal, read_energies, read_focus
from ._vocabulary import fetch_description

_DEFAULT_SECONDS = 60
_SAMPLING_METHODS = (DEFAULT_METHOD, "pivot")


class Client(Questions):
    """connect() and open_store() return a client. Threads may share it, and `with` closes it.

    A model is its name, such as "full", a permea.Model, a Job, or an entry of models() or its
    title. The keywords of Model, such as `fixed` and `lattice`, may stand beside it. A question
    needs only as much as singles out one stored model, and a warning says what was filled in.
    Failures raise a PermeaError.
    """

    def __init__(self, location: Location, timeout: float) -> None:
        super().__init__(Connection(location))
        try:
            self._connection.probe(timeout)
        except BaseException as error:
            self._connection.close(await_exit=False)
            if isinstance(error, DeadlineExceededError):
                raise UnavailableError(location.explain_no_answer("no answer in time")) from None
            raise

    def __getstate__(self) -> Location:
        return self._connection.location

    def __setstate__(self, location: Location) -> None:
        super().__init__(Connection(location))

    def __repr__(self) -> str:
        return f"<permea.Client of {self._connection.location.name}>"

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Hangs up, and leaves all jobs running. An idle server of open_store() ends first."""
        idle = False
        try:
            if self._connection.location.owns_server():
                active = [job.id for job in self.jobs() if job.active]
                idle = not active
                if active:
                    print(f"Left running: job {', '.join(active)}.", file=sys.stderr)
        except PermeaError:
            pass  # The server sees for itself whether it is still needed.
        finally:
            self._connection.close(await_exit=idle)

    def describe(self) -> Description:
        """Returns what the server can compute: its presets, options, lattices, weights and fields.

        A server of release 0.1.0 cannot say, and FailedPreconditionError is raised.
        """
        try:
            return fetch_description(self._connection)
        except UnimplementedError:
            raise FailedPreconditionError(
                f"the server at {self._connection.location.name} is too old to describe its "
                "models; upgrade permea-server and restart it. Queries and jobs work without that"
            ) from None

    # Jobs

    @optional_keywords
    def run(
        self,
        model: ModelName | None = None,
        length: int | None = None,
        *,
        method: str | None = None,
        time: Duration | None = None,
        tours: float | None = None,
        precision: float | None = None,
        focus: Mapping[str, ArrayLike] | None = None,
        energy: Mapping[str, float] | None = None,
        keep: ArrayLike = (),
        seed: int | None = None,
        stream: int = 0,
        threads: int | None = None,
        guide: FileName | None = None,
        wait: bool = True,
        **options: Any,
    ) -> Job:
        """Samples a model with flatPERM or with pivots. Jobs on one model add up.

        The first budget reached ends the job. With none, it runs for 60 seconds.

        Args:
            length: Steps of the longest walk. The job serves shorter ones too. Default, for a
                polymer with a sequence: one less than its letters.
            method: Short for Model.method: "flatperm", or "pivot" for long walks of localisation
                near w = 1. Default: that of the model or the guide. A question finds the samples
                of pivots only if it names that method too.
            time: Wall time, learning included: seconds, a timedelta, or "90s", "5m", "1h30m".
            tours: Production tours. With this budget alone, a seed always gives the same bits.
            precision: The largest standard error of ln Z over the focus, or with pivots that of
                ln Z(w) - ln Z(1).
            focus: Where errors should be smallest, such as {"w": (0.5, 4), "y": 2}. Pivots
                sample only their focus and the weights from there to 1. It may have ranges of "T"
                and "force", and the job then has those of the weights that they span.
            energy: As in query(), for a focus that has a temperature.
            keep: The shorter lengths to keep. Default: all, or a ladder if they are too large.
                Pivots keep the repeated halves of the length.
            seed: Default: drawn and recorded.
            stream: Separates jobs that share a seed.
            threads: The most threads to use. Default: all of the server's.
            guide: The exported file of a learn() job. It gives the model, length and focus.
            wait: False returns at once. Otherwise see Job.wait().
            **options: Keywords of Model, such as fixed={"b": 0} or lattice="cubic".
        """
        options = model_options(Client.run, options)
        named = None
        if model is not None or options:
            literal = self._literal_model(model, {**options, "method": method})
            named, method = self._lookup.spec(literal), literal.method
        elif method is not None:
            method = read_method(method)
            if method not in _SAMPLING_METHODS:
                raise InvalidArgumentError(f"method must be flatperm or pivot, not {method!r}")
            self._lookup.check_method(method)
        if guide is None and (
            named is None or (length is None and not self._lookup.is_polymer(named))
        ):
            raise InvalidArgumentError("give a model and a length, or else a guide")
        if time is None and tours is None and precision is None:
            time = _DEFAULT_SECONDS
        # An unspecified method follows the model's name or the guide.
        kind = method.upper() if method and method in _SAMPLING_METHODS else "UNSPECIFIED"
        spec = _job_spec(kind, named, length, threads, focus, energy, keep, seed, stream)
        spec.budget.CopyFrom(arguments.budget(time, tours, precision))
        return self._submit(spec, wait, guide)

    @optional_keywords
    def enumerate(
        self,
        model: ModelName,
        length: int | None = None,
        *,
        threads: int | None = None,
        wait: bool = True,
        **options: Any,
    ) -> Job:
        """Counts every walk up to a short length. Answers at those lengths are then exact.

        A polymer with a sequence needs no length, as in run().
        """
        named = self._literal_spec(Client.enumerate, model, options)
        return self._submit(_job_spec("ENUMERATION", named, length, threads), wait)

    @optional_keywords
    def learn(
        self,
        model: ModelName,
        length: int | None = None,
        *,
        method: str | None = None,
        focus: Mapping[str, ArrayLike] | None = None,
        energy: Mapping[str, float] | None = None,
        keep: ArrayLike = (),
        seed: int | None = None,
        threads: int | None = None,
        wait: bool = True,
        **options: Any,
    ) -> Job:
        """Only learns a guide. Export the job, and give that file to run() as `guide`.

        The arguments are those of run().
        """
        named = self._literal_spec(Client.learn, model, {**options, "method": method})
        spec = _job_spec("LEARNING", named, length, threads, focus, energy, keep, seed)
        return self._submit(spec, wait)

    def job(self, id: str | int) -> Job:
        """Returns the job with this id, as it is now."""
        return fetch_job(self._connection, id)

    def jobs(self) -> list[Job]:
        """Returns all jobs of the store, oldest first."""
        return [Job(self._connection, job) for job in self._connection.pages("ListJobs", "jobs")]

    def _literal_model(self, model: ModelName | None, options: Mapping[str, Any]) -> Model:
        """Reads the model of a call that changes the store, for which nothing is ever guessed."""
        literal = self._lookup.naming(model, options).model
        if not literal.name:
            raise InvalidArgumentError("give the name of a model; describe().presets has them")
        return literal

    def _literal_spec(
        self, method: Callable[..., Any], model: ModelName, keywords: Mapping[str, Any]
    ) -> Message:
        return self._lookup.spec(self._literal_model(model, model_options(method, keywords)))

    def _submit(self, spec: Message, wait: bool, guide: FileName | None = None) -> Job:
        if is_thermal(spec.focus, spec.energies):
            self._lookup.vocabularies.require_temperature()
        request = message(
            "CreateJobRequest",
            spec=spec,
            request_id=uuid.uuid4().hex,
            guide=None if guide is None else read_guide(guide),
        )
        try:
            job = Job(self._connection, self._connection.call("CreateJob", request), True)
        except KeyboardInterrupt:
            print("The job may have started; client.jobs() tells.", file=sys.stderr)
            raise
        self._connection.location.is_new = False
        job._print_advice()
        return job.wait() if wait else job

    # The store

    @optional_keywords
    def model(
        self, model: ModelName | None = None, *, job: Job | str | int | None = None, **options: Any
    ) -> StoredModel:
        """Returns the lengths, free weights and totals that the store has of a model.

        A name is taken as it stands, so NotFoundError says that the store lacks just that model.
        Keywords of Model without a name find the one model that has them.
        """
        naming = self._lookup.naming(model, model_options(Client.model, options), job)
        if naming.model.name:
            spec = self._lookup.spec(naming.model)
        else:
            spec = self._lookup.subject(naming, Question()).spec
        try:
            return read_stored_model(self._connection.call("GetModel", spec))
        except NotFoundError:
            raise self._lookup.missing(naming.model) from None

    def models(self) -> list[StoredModel]:
        """Returns the models that have jobs."""
        return [read_stored_model(m) for m in self._connection.pages("ListModels", "models")]

    @optional_keywords
    def delete_model(self, model: str | Model | StoredModel, **options: Any) -> int:
        """Removes a model's jobs and histograms for good, and returns the number of jobs.

        The model has to be named in full, as by its title: nothing is filled in.
        """
        if isinstance(model, Job):
            raise InvalidArgumentError(
                "job.delete() removes that job, and delete_model(job.model) all jobs of its model"
            )
        literal = self._literal_model(model, model_options(Client.delete_model, options))
        request = message("DeleteModelRequest", model=self._lookup.spec(literal))
        try:
            return int(self._connection.call_once("DeleteModel", request).deleted_jobs)
        except NotFoundError:
            raise self._lookup.missing(literal) from None

    @optional_keywords
    def export_jobs(
        self,
        file: FileName,
        *,
        model: ModelName | None = None,
        job: Job | str | int | None = None,
        length: ArrayLike | None = None,
        **options: Any,
    ) -> None:
        """Writes a .permea file of one model's jobs, of one job, or by default of all: a backup.

        It takes the place of an older file only once it is whole, and keeps its permissions. A
        symbolic link is followed. A store without jobs raises NotFoundError.

        Args:
            length: Writes only the samples of a model or a job at this length, or at these. That
                far smaller file can be imported and queried, but its jobs cannot be resumed.
        """
        options = model_options(Client.export_jobs, options)
        request = message("ExportJobsRequest")
        if length is not None:
            request.lengths.extend(arguments.some_lengths(length))
            self._lookup.vocabularies.require_strictness("an export of chosen lengths")
        if model is not None or options:
            subject = self._lookup.subject(self._lookup.naming(model, options, job), Question())
            request.model.CopyFrom(subject.spec)
        if isinstance(job, Job):
            if self.job(job.id)._created != job._created:
                raise FailedPreconditionError(
                    f"job {job.id} of this store is another job; export it with its own client"
                )
            job = job.id
        if job is not None:
            request.job_id = str(job)
        download(self._connection, request, file)

    @suggesting_keywords
    def import_jobs(self, file: FileName, *, restore: bool = False) -> Imported:
        """Adds all jobs of a .permea file, or none. What the store has is not counted twice.

        With `restore` the store must be new, and the jobs keep their ids.
        """
        imported = upload(self._connection, file, restore)
        self._connection.location.is_new = False
        return imported

    def check(self) -> list[Damage]:
        """Reads everything that is stored, and lists what is damaged."""
        return self._connection.stream("CheckStore", message("CheckStoreRequest"), read_damage)


def _job_spec(
    method: str,
    model: Message | None,
    length: int | None,
    threads: int | None,
    focus: Mapping[str, ArrayLike] | None = None,
    energy: Mapping[str, float] | None = None,
    keep: ArrayLike = (),
    seed: int | None = None,
    stream: int = 0,
) -> Message:
    return message(
        "JobSpec",
        method=f"METHOD_{method}",
        model=model,
        length=arguments.optional_whole("length", length),
        threads=arguments.optional_whole("threads", threads),
        focus=read_focus(focus),
        energies=read_energies(energy),
        kept_lengths=arguments.lengths("keep", keep),
        seed=arguments.optional_whole("seed", seed, bits=64),
        stream=arguments.whole("stream", stream, bits=64),
    )
