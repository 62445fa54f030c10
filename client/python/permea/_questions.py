"""The methods of the client that ask about a model, and change nothing."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from . import _arguments as arguments
from ._answers import Points, read_answers
from ._api import Message, message
from ._connection import Connection
from ._critical_request import collapse_options, critical_request
from ._errors import InvalidArgumentError, UnimplementedError
from ._findings import read_findings
from ._histogram import read_bins, spread_bins
from ._job import Job
from ._keywords import model_options, read_question
from ._lookup import Lookup, ModelName, Question
from ._model import read_model
from ._options import preset_of
from ._signatures import optional_keywords, suggesting_keywords
from ._tables import Table, read_points
from ._variables import (
    by_full_name,
    derived_weights,
    energy_attributes,
    full_name,
    is_thermal,
    question_at,
    read_energies,
)
from ._walks import Walks, read_walks


class Questions:
    """The part of Client that asks."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._lookup = Lookup(connection)

    @optional_keywords
    def query(
        self,
        model: ModelName | None = None,
        length: ArrayLike | None = None,
        *,
        job: Job | str | int | None = None,
        b: ArrayLike | None = None,
        w: ArrayLike | None = None,
        y: ArrayLike | None = None,
        a: ArrayLike | None = None,
        temperature: ArrayLike | None = None,
        T: ArrayLike | None = None,
        energy: Mapping[str, float] | None = None,
        force: ArrayLike | None = None,
        points: Table | None = None,
        height: str | None = None,
        method: str | None = None,
        with_phases: bool = False,
        **weights: Any,
    ) -> xr.Dataset:
        """Returns thermodynamics at any weights, from all jobs of the model, running ones too.

        A length, weight, force or temperature given as a list becomes a dimension, and one given as
        a number a scalar coordinate. The variables are those of describe().fields that the model
        has, such as log_z and density_m, each with its standard error in NAME_error. Trust them
        only where `reliable` is true; `reason` says why not. Pivots cannot give log_z and
        free_energy, which are then NaN. They have log_z_ratio instead, which is ln Z(w) - ln Z(1).

        Args:
            length: Default: the longest kept. A solved model, such as "directed", also takes
                math.inf, which is its default.
            job: A job or its id, in place of `model`. All jobs of that job's model answer.
            b, w, y, a, **weights: Any of describe().weights, by its name, such as u and k for a
                polymer. One that is left out is 1, or its fixed value. Keywords of Model, such as
                `fixed` and `lattice`, go here too.
            temperature, T: With `energy` or `force`. The answer then has energy, specific_heat and
                entropy, each per step, and the weights that follow are coordinates.
            energy: Such as {"w": -1}. Each of these weights is exp(-energy / T).
            force: Pulls on the endpoint: y is exp(force / T).
            points: A dict, DataFrame, Dataset or structured array whose columns are named after
                weights, in either letter case, or are T and force. An index counts as a column, and
                a warning names those that are not read. Its rows become the dimension "point".
            height: The rule by which h follows from the endpoint, such as "signed", for a model
                that offers a choice. For a polymer it is the same as Model.height.
            method: Short for Model.method. "pivot" reads the samples of pivots.
            with_phases: Adds `phase` at finite lengths too: the phase that the walks look most
                like. It is a label for plot_phases(), and no measurement.
        """
        named = dict(b=b, w=w, y=y, a=a, temperature=temperature, T=T, force=force, method=method)
        asked = read_question(self._lookup, Questions.query, model, job, energy, named, weights)
        rows = {}
        if points is not None:
            columns = asked.vocabulary.table_columns(preset_of(asked.naming.model.name))
            rows = read_points(points, columns, asked.variables, asked.energies)
        if is_thermal(rows, {}):
            self._lookup.vocabularies.require_temperature()
        if with_phases:
            self._lookup.vocabularies.require_strictness("phases at a finite length")
        every_point, variables = Points(rows, asked.variables), {**rows, **asked.variables}
        lengths = [] if length is None else arguments.lengths("length", length)
        question = question_at(variables, asked.energies, lengths)
        subject = self._lookup.subject(asked.naming, question, height)
        if length is None:
            lengths = arguments.lengths("length", self._lookup.longest_length(subject))
        answers = []
        for part in every_point.parts():
            request = message(
                "QueryRequest",
                model=subject.spec,
                lengths=lengths,
                height_rule=subject.height_rule,
                energies=asked.energies,
                with_phases=with_phases,
                **part.request_fields(),
            )
            read = functools.partial(
                read_answers,
                lengths=lengths,
                keep_length_axis=length is not None and np.ndim(length) > 0,
                points=part,
                labels=asked.vocabulary.labels,
                derived=derived_weights(variables, asked.energies),
            )
            answers.append(self._connection.stream("Query", request, read))
        joined = xr.concat(answers, "point") if len(answers) > 1 else answers[0]
        joined.attrs.update(subject.attributes, **energy_attributes(asked.energies))
        return joined

    @optional_keywords
    def histogram(
        self,
        model: ModelName | None = None,
        length: int | None = None,
        *,
        job: Job | str | int | None = None,
        height: str | None = None,
        method: str | None = None,
        batches: bool = False,
        dense: bool = True,
        **options: Any,
    ) -> xr.Dataset:
        """Returns log_count, which is ln of the number of walks in a bin, and log_count_error.

        Each quantity that the model bins, such as m, is a dimension. Each walk counts with the
        model's fixed weights. A bin without samples is NaN. A polymer with `size` also has each
        bin's mean r2, r2_perpendicular and rg2, with their errors.

        Pivots do not know the number of walks, so their log_count is NaN. In its place they have
        log_fraction, which is ln of the bin's fraction of all walks, and log_fraction_error.

        Args:
            length: Default: the longest kept.
            job, height, method: As in query().
            batches: Adds batch_shift. Jackknife replicate k has the count
                exp(log_count) (1 + batch_shift[k]), and the squared standard error of any function
                of the counts is the plain sum of its squared changes over the replicates. In
                replicate k, a size such as r2 is r2 + r2_batch_change[k].
            dense: False lists the bins with samples along the dimension "bin", in less memory.
            **options: Keywords of Model.
        """
        options = model_options(Questions.histogram, {**options, "method": method})
        lengths = [] if length is None else [arguments.whole("length", length)]
        naming = self._lookup.naming(model, options, job)
        subject = self._lookup.subject(naming, Question(lengths=lengths), height)
        if not lengths:
            longest = self._lookup.longest_length(subject)
            # A solved model has no histogram. Any length will get the server to say so.
            lengths = [1 if longest == math.inf else int(longest)]
        request = message(
            "ReadHistogramRequest",
            model=subject.spec,
            length=lengths[0],
            height_rule=subject.height_rule,
            with_batches=batches,
        )
        bins = self._connection.stream("ReadHistogram", request, read_bins)
        histogram = (spread_bins(bins) if dense else bins).assign_coords(length=request.length)
        histogram.attrs.update(subject.attributes)
        return histogram

    @optional_keywords
    def walks(
        self,
        model: ModelName | None = None,
        length: int | None = None,
        *,
        job: Job | str | int | None = None,
        count: int = 1,
        seed: int | None = None,
        temperature: float | None = None,
        T: float | None = None,
        energy: Mapping[str, float] | None = None,
        force: float | None = None,
        height: str | None = None,
        **weights: Any,
    ) -> Walks:
        """Draws walks from the Boltzmann distribution at one point, for a model that was run.

        A warning says if they may not be typical of that point. Walks.plot() shows them.

        Args:
            length: Default: the longest kept.
            seed: With the same stored jobs, a seed gives the same walks. Default: drawn, and kept
                in Walks.seed.
            job, temperature, T, energy, force, height, **weights: As in query(), but each weight
                is one number.
        """
        named = dict(temperature=temperature, T=T, force=force)
        asked = read_question(self._lookup, Questions.walks, model, job, energy, named, weights)
        request = message(
            "DrawWalksRequest",
            length=None if length is None else arguments.positive("length", length),
            weights={name: arguments.number(name, x) for name, x in asked.variables.items()},
            energies=asked.energies,
            count=arguments.positive("count", count),
            seed=arguments.optional_whole("seed", seed, bits=64),
        )
        question = question_at(asked.variables, asked.energies, filter(None, [request.length]))
        subject = self._lookup.subject(asked.naming, question, height)
        request.model.CopyFrom(subject.spec)
        request.height_rule = subject.height_rule or 0
        try:
            responses: list[Message] = self._connection.stream("DrawWalks", request, list)
        except UnimplementedError:
            raise self._lookup.vocabularies.too_old("drawing walks") from None
        return read_walks(responses, read_model(subject.spec), asked.energies)

    @optional_keywords
    def critical(
        self,
        model: ModelName | None = None,
        along: str | None = None,
        between: Sequence[float] | None = None,
        *,
        job: Job | str | int | None = None,
        length: ArrayLike | None = None,
        b: ArrayLike | None = None,
        w: ArrayLike | None = None,
        y: ArrayLike | None = None,
        a: ArrayLike | None = None,
        temperature: ArrayLike | None = None,
        T: ArrayLike | None = None,
        energy: Mapping[str, float] | None = None,
        force: ArrayLike | None = None,
        order_parameter: str | None = None,
        height: str | None = None,
        method: str | None = None,
        fix_across: bool = False,
        exponent_curves: bool = False,
        collapse: bool = False,
        given: Mapping[str, float] | None = None,
        **weights: Any,
    ) -> xr.Dataset:
        """Locates a transition by finite-size scaling, and measures its order and its exponents.

        The number to quote is critical_weight, with critical_weight_error and
        critical_weight_systematic_error. It is NaN if nothing was found, and
        critical_weight_reason then says why. `order` is "continuous", "first-order" or
        "undecided", with order_confidence and order_evidence. The jumps at a first-order transition
        are jump_m and the like, with the same three endings. Every estimator's finding is in value,
        value_error, systematic_error and reason, over the dimensions quantity and estimator.

        Args:
            along: The name of what varies: a weight such as "w", or "T" or "force".
            between: (low, high). It should hold one transition.
            length: The longest walk to use, or a list of exactly the lengths to use.
            b, w, y, a, temperature, T, force, **weights: As in query(). A number is held. One may
                be a list, which traces a boundary across it.
            job, energy, height, method: As in query().
            order_parameter: The quantity whose local exponents are crossed, such as "m", or a
                size, such as "r2", whose exponent is then called "nu".
            fix_across: Reads each value of that list from the jobs that fix the weight there.
            exponent_curves: Adds local_exponent and power_law_exponent along the weight.
            collapse: Adds the estimator "collapse" and its curves, which plot_collapse() shows.
            given: What the collapse takes as given and does not fit, such as
                {"w_c": 1.7756, "phi": 0.5}. It implies `collapse`.
        """
        if not isinstance(along, str) or between is None:
            raise InvalidArgumentError('say what varies and where, as in along="w", between=(1, 3)')
        along = full_name(along)
        named = dict(b=b, w=w, y=y, a=a, temperature=temperature, T=T, force=force, method=method)
        asked = read_question(self._lookup, Questions.critical, model, job, energy, named, weights)
        if is_thermal([along], {}):
            self._lookup.vocabularies.require_temperature()
        request = critical_request(along, between, asked.variables, length)
        request.MergeFrom(
            message(
                "FindCriticalPointsRequest",
                energies=asked.energies,
                fix_across=fix_across,
                order_parameter=order_parameter,
                with_exponent_curves=exponent_curves,
            )
        )
        if collapse or given is not None:
            self._lookup.vocabularies.require_strictness("a data collapse")
            request.collapse.CopyFrom(collapse_options(given))
        variables = {**asked.variables, along: np.array([request.range.low, request.range.high])}
        question = question_at(variables, asked.energies, request.lengths)
        # With fix_across only the slices have jobs, so there is no stored model to look for.
        naming = replace(asked.naming, complete=True) if fix_across else asked.naming
        subject = self._lookup.subject(naming, question, height)
        request.model.CopyFrom(subject.spec)
        request.height_rule = subject.height_rule or 0
        lines: list[Message] = self._connection.stream("FindCriticalPoints", request, list)
        findings = read_findings(lines, request)
        findings.attrs.update(subject.attributes, **energy_attributes(asked.energies))
        return findings

    @suggesting_keywords
    def directed_boundaries(
        self,
        *,
        b: ArrayLike | None = None,
        w: ArrayLike | None = None,
        y: ArrayLike | None = None,
        a: ArrayLike | None = None,
        temperature: ArrayLike | None = None,
        T: ArrayLike | None = None,
        energy: Mapping[str, float] | None = None,
        force: ArrayLike | None = None,
        logarithmic: bool = False,
    ) -> list[xr.Dataset]:
        """Returns the exact phase boundaries of directed walks, in a rectangle of two variables.

        Each boundary has those two as variables, and the coordinates phases and first_order.

        Args:
            b, w, y, a, temperature, T, force: Two are pairs (low, high). The others are numbers,
                and a weight is 1 by default.
            energy: As in query().
            logarithmic: Spaces the points for logarithmic axes.
        """
        given = by_full_name(dict(b=b, w=w, y=y, a=a, temperature=temperature, T=T, force=force))
        weights = {name: arguments.values(name, x) for name, x in given.items()}
        held = {name: float(values) for name, values in weights.items() if not values.ndim}
        axes = [
            {"name": name, "low": float(x[0]), "high": float(x[1]), "logarithmic": logarithmic}
            for name, x in weights.items()
            if x.shape == (2,)
        ]
        if len(axes) != 2 or len(held) + 2 != len(weights):
            raise InvalidArgumentError("give two weights as (low, high), and any others as numbers")
        energies = read_energies(energy)
        if is_thermal(weights, energies):
            self._lookup.vocabularies.require_temperature()
        request = message(
            "TraceDirectedBoundariesRequest",
            horizontal=axes[0],
            vertical=axes[1],
            weights=held,
            energies=energies,
        )
        return [
            xr.Dataset(
                {
                    request.horizontal.name: ("point", list(line.horizontal)),
                    request.vertical.name: ("point", list(line.vertical)),
                },
                {**held, "phases": list(line.phases), "first_order": line.first_order},
                energy_attributes(energies),
            )
            for line in self._connection.call("TraceDirectedBoundaries", request).boundaries
        ]
