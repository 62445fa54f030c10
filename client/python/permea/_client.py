"""The client: a method for each thing that the service does."""

from __future__ import annotations

import contextlib
import functools
import math
import sys
import uuid
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from . import _arguments as arguments
from ._answers import Points, read_answers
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
from ._findings import read_findings
from ._histogram import read_bins, spread_bins
from ._job import Job
from ._model import (
    DEFAULT_METHOD,
    Model,
    StoredModel,
    as_model,
    model_attributes,
    model_spec,
    read_method,
    read_stored_model,
    with_method,
)
from ._options import join_name, preset_of
from ._signatures import optional_keywords
from ._store import Damage, Imported, download, read_damage, read_guide, upload
from ._tables import Table, read_points
from ._vocabulary import Vocabulary, fetch_description, fetch_vocabulary, needs_polymers

_DEFAULT_SECONDS = 60
_SAMPLING_METHODS = (DEFAULT_METHOD, "pivot")


class Client:
    """connect() and open_store() return a client. Threads may share it, and `with` closes it.

    A model is its name, such as "full", or a permea.Model. Failures raise a PermeaError.
    """

    # It is fetched when a query first needs it.
    _known_vocabulary: Vocabulary | None = None

    def __init__(self, location: Location, timeout: float) -> None:
        self._connection = Connection(location)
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
        self._connection = Connection(location)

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

    def _vocabulary(self, spec: Message, weights: Iterable[str] = ()) -> Vocabulary:
        """Asks again if a name is unknown, since the server may have been upgraded."""
        known = self._known_vocabulary
        if known is None or not known.knows(preset_of(spec.name), weights):
            known = self._known_vocabulary = fetch_vocabulary(self._connection)
        return known

    def _check_method(self, method: str | None) -> None:
        """Refuses any method but the default if the server has no others."""
        if method in (None, DEFAULT_METHOD):
            return
        known = self._known_vocabulary
        if known is None or "method" not in known.options:
            known = self._known_vocabulary = fetch_vocabulary(self._connection)
        if "method" not in known.options:
            raise FailedPreconditionError(
                f"the server at {self._connection.location.name} is too old for the method "
                f"{method}; upgrade permea-server and restart it, or leave the method out"
            )

    def _spec(self, model: str | Model) -> Message:
        """Converts a model, and refuses a polymer or a method that the server is too old for."""
        model = as_model(model)
        spec = model_spec(model)
        self._check_method(model.method)
        if needs_polymers(spec.name) and not self._vocabulary(spec).polymers:
            raise FailedPreconditionError(
                f"the server at {self._connection.location.name} is too old for polymers and "
                "their options; upgrade permea-server and restart it"
            )
        return spec

    def _is_polymer(self, spec: Message) -> bool:
        return preset_of(spec.name) in self._vocabulary(spec).polymers

    def _spec_and_rule(self, model: Model, height: str | None) -> tuple[Message, int | None]:
        """Returns a question's model and height rule. A polymer has the rule in its name."""
        spec, rule = self._spec(model), arguments.height_rule(height)
        if height is None or not self._is_polymer(spec):
            return spec, rule
        if model.height is None:
            spec.name = join_name(spec.name, {"height": height.lower()})
        elif model.height != height.lower():
            raise InvalidArgumentError(
                f"this polymer has the height {model.height}, and not {height}; leave height out"
            )
        return spec, None

    def _with_attributes(self, data: xr.Dataset, spec: Message, height: str | None) -> xr.Dataset:
        """Names the model. A polymer has many names, so it gets the server's."""
        if needs_polymers(spec.name):
            with contextlib.suppress(NotFoundError):  # With fix_across, only its slices have jobs.
                spec = self._connection.call("GetModel", spec).spec
        data.attrs.update(model_attributes(spec), **({"height": height.lower()} if height else {}))
        return data

    # Jobs

    def run(
        self,
        model: str | Model | None = None,
        length: int | None = None,
        *,
        method: str | None = None,
        time: Duration | None = None,
        tours: float | None = None,
        precision: float | None = None,
        focus: Mapping[str, ArrayLike] | None = None,
        keep: ArrayLike = (),
        seed: int | None = None,
        stream: int = 0,
        threads: int | None = None,
        guide: FileName | None = None,
        wait: bool = True,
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
                sample only their focus and the weights from there to 1.
            keep: The shorter lengths to keep. Default: all, or a ladder if they are too large.
                Pivots keep the repeated halves of the length.
            seed: Default: drawn and recorded.
            stream: Separates jobs that share a seed.
            threads: The most threads to use. Default: all of the server's.
            guide: The exported file of a learn() job. It gives the model, length and focus.
            wait: False returns at once. Otherwise see Job.wait().
        """
        if model is not None:
            model = with_method(model, method)
            method = model.method
        elif method is not None:
            method = read_method(method)
            if method not in _SAMPLING_METHODS:
                raise InvalidArgumentError(f"method must be flatperm or pivot, not {method!r}")
            self._check_method(method)
        named = None if model is None else self._spec(model)
        if guide is None and (named is None or (length is None and not self._is_polymer(named))):
            raise InvalidArgumentError("give a model and a length, or else a guide")
        if time is None and tours is None and precision is None:
            time = _DEFAULT_SECONDS
        # An unspecified method follows the model's name or the guide.
        kind = method.upper() if method and method in _SAMPLING_METHODS else "UNSPECIFIED"
        spec = _job_spec(kind, named, length, threads, focus, keep, seed, stream)
        spec.budget.CopyFrom(arguments.budget(time, tours, precision))
        return self._submit(spec, wait, guide)

    def enumerate(
        self,
        model: str | Model,
        length: int | None = None,
        *,
        threads: int | None = None,
        wait: bool = True,
    ) -> Job:
        """Counts every walk up to a short length. Answers at those lengths are then exact.

        A polymer with a sequence needs no length, as in run().
        """
        return self._submit(_job_spec("ENUMERATION", self._spec(model), length, threads), wait)

    def learn(
        self,
        model: str | Model,
        length: int | None = None,
        *,
        method: str | None = None,
        focus: Mapping[str, ArrayLike] | None = None,
        keep: ArrayLike = (),
        seed: int | None = None,
        threads: int | None = None,
        wait: bool = True,
    ) -> Job:
        """Only learns a guide. Export the job, and give that file to run() as `guide`.

        The arguments are those of run().
        """
        named = self._spec(with_method(model, method))
        spec = _job_spec("LEARNING", named, length, threads, focus, keep, seed)
        return self._submit(spec, wait)

    def job(self, id: str | int) -> Job:
        """Returns the job with this id, as it is now."""
        request = message("GetJobRequest", id=str(id))
        return Job(self._connection, self._connection.call("GetJob", request))

    def jobs(self) -> list[Job]:
        """Returns all jobs of the store, oldest first."""
        return [Job(self._connection, job) for job in self._connection.pages("ListJobs", "jobs")]

    def _submit(self, spec: Message, wait: bool, guide: FileName | None = None) -> Job:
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

    # Answers

    @optional_keywords
    def query(
        self,
        model: str | Model,
        length: ArrayLike | None = None,
        *,
        b: ArrayLike | None = None,
        w: ArrayLike | None = None,
        y: ArrayLike | None = None,
        a: ArrayLike | None = None,
        points: Table | None = None,
        height: str | None = None,
        method: str | None = None,
        **weights: ArrayLike | None,
    ) -> xr.Dataset:
        """Returns thermodynamics at any weights, from all jobs of the model, running ones too.

        A length or weight given as a list becomes a dimension, and one given as a number a scalar
        coordinate. The variables are those of describe().fields that the model has, such as log_z
        and density_m, each with its standard error in NAME_error. Trust them only where `reliable`
        is true; `reason` says why not. Pivots cannot give log_z and free_energy, which are then
        NaN. They have log_z_ratio instead, which is ln Z(w) - ln Z(1).

        Args:
            length: Default: the longest kept. A solved model, such as "directed", also takes
                math.inf, which is its default.
            b, w, y, a, **weights: Any of describe().weights, by its name, such as u and k for a
                polymer. One that is left out is 1, or its fixed value.
            points: A dict, DataFrame, Dataset or structured array whose columns are named after
                weights, in either letter case. An index counts as a column, and a warning names
                those that are not read. Its rows become the dimension "point".
            height: The rule by which h follows from the endpoint, such as "signed", for a model
                that offers a choice. For a polymer it is the same as Model.height.
            method: Short for Model.method. "pivot" reads the samples of pivots.
        """
        spec, rule = self._spec_and_rule(with_method(model, method), height)
        vocabulary = self._vocabulary(spec, weights)
        given = vocabulary.read_weights("query", dict(weights, b=b, w=w, y=y, a=a))
        if length is None:
            length = self._longest_length(spec)
        lengths = arguments.lengths("length", length)
        columns = vocabulary.table_columns(preset_of(spec.name))
        rows = {} if points is None else read_points(points, columns)
        answers = []
        for part in Points(rows, given).parts():
            request = message(
                "QueryRequest",
                model=spec,
                lengths=lengths,
                height_rule=rule,
                **part.request_fields(),
            )
            read = functools.partial(
                read_answers,
                lengths=lengths,
                keep_length_axis=np.ndim(length) > 0,
                points=part,
                labels=vocabulary.labels,
            )
            answers.append(self._connection.stream("Query", request, read))
        joined = xr.concat(answers, "point") if len(answers) > 1 else answers[0]
        return self._with_attributes(joined, spec, height)

    def histogram(
        self,
        model: str | Model,
        length: int | None = None,
        *,
        height: str | None = None,
        method: str | None = None,
        batches: bool = False,
        dense: bool = True,
    ) -> xr.Dataset:
        """Returns log_count, which is ln of the number of walks in a bin, and log_count_error.

        Each quantity that the model bins, such as m, is a dimension. Each walk counts with the
        model's fixed weights. A bin without samples is NaN. A polymer with `size` also has each
        bin's mean r2, r2_perpendicular and rg2, with their errors.

        Pivots do not know the number of walks, so their log_count is NaN. In its place they have
        log_fraction, which is ln of the bin's fraction of all walks, and log_fraction_error.

        Args:
            length: Default: the longest kept.
            method: Short for Model.method. "pivot" reads the samples of pivots.
            batches: Adds batch_shift. Jackknife replicate k has the count
                exp(log_count) (1 + batch_shift[k]), and the squared standard error of any function
                of the counts is the plain sum of its squared changes over the replicates. In
                replicate k, a size such as r2 is r2 + r2_batch_change[k].
            dense: False lists the bins with samples along the dimension "bin", in less memory.
        """
        spec, rule = self._spec_and_rule(with_method(model, method), height)
        if length is None:
            longest = self._longest_length(spec)
            # A solved model has no histogram. Any length will get the server to say so.
            length = 1 if longest == math.inf else int(longest)
        request = message(
            "ReadHistogramRequest",
            model=spec,
            length=arguments.whole("length", length),
            height_rule=rule,
            with_batches=batches,
        )
        bins = self._connection.stream("ReadHistogram", request, read_bins)
        histogram = spread_bins(bins) if dense else bins
        return self._with_attributes(histogram.assign_coords(length=request.length), spec, height)

    @optional_keywords
    def critical(
        self,
        model: str | Model,
        along: str,
        between: Sequence[float],
        *,
        length: ArrayLike | None = None,
        b: ArrayLike | None = None,
        w: ArrayLike | None = None,
        y: ArrayLike | None = None,
        a: ArrayLike | None = None,
        order_parameter: str | None = None,
        height: str | None = None,
        method: str | None = None,
        fix_across: bool = False,
        exponent_curves: bool = False,
        **weights: ArrayLike | None,
    ) -> xr.Dataset:
        """Locates a transition along one weight by finite-size scaling, and measures its exponents.

        The number to quote is critical_weight, with critical_weight_error and
        critical_weight_systematic_error. It is NaN if nothing was found, and
        critical_weight_reason then says why. Every estimator's finding is in value, value_error,
        systematic_error and reason, over the dimensions quantity and estimator.

        Args:
            along: The name of the weight that varies, such as "w".
            between: (low, high). It should hold one transition.
            length: The longest walk to use, or a list of exactly the lengths to use.
            b, w, y, a, **weights: Any of describe().weights, by its name. A number is held. One
                may be a list, which traces a boundary across it.
            order_parameter: The quantity whose local exponents are crossed, such as "m", or a
                size, such as "r2", whose exponent is then called "nu".
            method: Short for Model.method. "pivot" reads the samples of pivots.
            fix_across: Reads each value of that list from the jobs that fix the weight there.
            exponent_curves: Adds local_exponent and power_law_exponent along the weight.
        """
        spec, rule = self._spec_and_rule(with_method(model, method), height)
        vocabulary = self._vocabulary(spec, weights)
        given = vocabulary.read_weights("critical", dict(weights, b=b, w=w, y=y, a=a))
        across = [name for name, values in given.items() if values.ndim]
        if len(across) > 1:
            raise InvalidArgumentError(f"{' and '.join(across)} are lists; only one may be")
        request = message(
            "FindCriticalPointsRequest",
            model=spec,
            weight=along,
            range=arguments.weight_range("between", between),
            held_weights={name: float(x) for name, x in given.items() if name not in across},
            across=arguments.weight_values(across[0], given[across[0]]) if across else None,
            fix_across=fix_across,
            order_parameter=order_parameter,
            height_rule=rule,
            with_exponent_curves=exponent_curves,
        )
        if length is not None and arguments.values("length", length).ndim:
            request.lengths.extend(arguments.lengths("length", length))
        elif length is not None:
            request.longest_length = arguments.whole("length", length)
        if length is not None and not (request.lengths or request.longest_length):
            raise InvalidArgumentError("length names no walk; give a longer one, or leave it out")
        lines: list[Message] = self._connection.stream("FindCriticalPoints", request, list)

        findings = read_findings(lines, along, exponent_curves)
        held = {weight.name: weight.values[0] for weight in lines[0].held_weights}
        if across:
            findings = findings.rename(line=across[0])
            held[across[0]] = given[across[0]].copy()
        else:
            findings = findings.squeeze("line", drop=True)
        return self._with_attributes(findings.assign_coords(held), spec, height)

    def directed_boundaries(
        self,
        *,
        b: ArrayLike | None = None,
        w: ArrayLike | None = None,
        y: ArrayLike | None = None,
        a: ArrayLike | None = None,
        logarithmic: bool = False,
    ) -> list[xr.Dataset]:
        """Returns the exact phase boundaries of directed walks, in a rectangle of two weights.

        Each boundary has those two as variables, and the coordinates phases and first_order.

        Args:
            b, w, y, a: Two are pairs (low, high). The others are numbers, by default 1.
            logarithmic: Spaces the points for logarithmic axes.
        """
        given = {"b": b, "w": w, "y": y, "a": a}
        weights = {name: arguments.values(name, x) for name, x in given.items() if x is not None}
        held = {name: float(values) for name, values in weights.items() if not values.ndim}
        axes = [
            {"name": name, "low": float(x[0]), "high": float(x[1]), "logarithmic": logarithmic}
            for name, x in weights.items()
            if x.shape == (2,)
        ]
        if len(axes) != 2 or len(held) + 2 != len(weights):
            raise InvalidArgumentError("give two weights as (low, high), and any others as numbers")
        request = message(
            "TraceDirectedBoundariesRequest", horizontal=axes[0], vertical=axes[1], weights=held
        )
        return [
            xr.Dataset(
                {
                    request.horizontal.name: ("point", list(line.horizontal)),
                    request.vertical.name: ("point", list(line.vertical)),
                },
                {**held, "phases": list(line.phases), "first_order": line.first_order},
            )
            for line in self._connection.call("TraceDirectedBoundaries", request).boundaries
        ]

    def _longest_length(self, spec: Message) -> float:
        stored = self._connection.call("GetModel", spec)
        if stored.jobs and not stored.lengths:
            raise FailedPreconditionError(
                f"{stored.title} has no samples yet; wait for its job, or resume it"
            )
        return float(max(stored.lengths, default=math.inf))

    # The store

    def model(self, model: str | Model) -> StoredModel:
        """Returns the lengths, free weights and totals that the store has of a model."""
        return read_stored_model(self._connection.call("GetModel", self._spec(model)))

    def models(self) -> list[StoredModel]:
        """Returns the models that have jobs."""
        return [read_stored_model(m) for m in self._connection.pages("ListModels", "models")]

    def delete_model(self, model: str | Model) -> int:
        """Removes a model's jobs and histograms for good, and returns the number of jobs."""
        request = message("DeleteModelRequest", model=self._spec(model))
        return int(self._connection.call_once("DeleteModel", request).deleted_jobs)

    def export_jobs(
        self, file: FileName, *, model: str | Model | None = None, job: Job | str | None = None
    ) -> None:
        """Writes a .permea file of one model's jobs, of one job, or by default of all: a backup.

        It takes the place of an older file only once it is whole, and keeps its permissions. A
        symbolic link is followed. A store without jobs raises NotFoundError.
        """
        if model is not None and job is not None:
            raise InvalidArgumentError("give a model or a job, and not both")
        request = message("ExportJobsRequest", model=None if model is None else self._spec(model))
        if isinstance(job, Job):
            if self.job(job.id)._created != job._created:
                raise FailedPreconditionError(
                    f"job {job.id} of this store is another job; export it with its own client"
                )
            job = job.id
        if job is not None:
            request.job_id = str(job)
        download(self._connection, request, file)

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
        focus=arguments.focus(focus),
        kept_lengths=arguments.lengths("keep", keep),
        seed=arguments.optional_whole("seed", seed, bits=64),
        stream=arguments.whole("stream", stream, bits=64),
    )
