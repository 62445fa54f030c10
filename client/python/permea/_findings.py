"""Turns the responses of FindCriticalPoints into a Dataset."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from ._api import Message

_ESTIMATE_FIELDS = {
    "value": "value",
    "value_error": "error",
    "systematic_error": "systematic_error",
    "shortest_length": "shortest_length",
    "correction_terms": "correction_terms",
}
_PREFERRED_FIELDS = {
    "critical_weight": "value",
    "critical_weight_error": "error",
    "critical_weight_systematic_error": "systematic_error",
}


class _Table:
    """Arrays over labelled axes, filled a few entries at a time."""

    def __init__(self, axes: Mapping[str, Iterable[Any]]) -> None:
        self._places = {
            name: {label: place for place, label in enumerate(dict.fromkeys(labels))}
            for name, labels in axes.items()
        }
        self._variables: dict[str, tuple[Sequence[str], Any]] = {}

    def declare(self, names: Iterable[str], dims: Sequence[str], blank: Any = math.nan) -> None:
        shape = [len(self._places[dim]) for dim in dims]
        kind: Any = object if isinstance(blank, str) else type(blank)
        self._variables.update((name, (dims, np.full(shape, blank, kind))) for name in names)

    def put(self, name: str, labels: Sequence[Any], value: Any) -> None:
        dims, array = self._variables[name]
        array[tuple(self._places[dim][label] for dim, label in zip(dims, labels))] = value

    def put_along(
        self, name: str, labels: Sequence[Any], last_labels: Iterable[Any], values: Iterable[float]
    ) -> None:
        for label, value in zip(last_labels, values):
            self.put(name, (*labels, label), value)

    def dataset(self) -> xr.Dataset:
        used = {dim for dims, _ in self._variables.values() for dim in dims}
        axes = {name: list(places) for name, places in self._places.items() if name in used}
        return xr.Dataset(self._variables, axes)


def _put_finding(table: _Table, key: tuple[int, str, str], finding: Message) -> None:
    points, fit = finding.points, finding.fit
    if finding.HasField("estimate"):
        for name, field in _ESTIMATE_FIELDS.items():
            table.put(name, key, getattr(finding.estimate, field))
        table.put("longest_length", key, points.lengths[-1])
    table.put("reason", key, finding.reason)
    table.put_along("point_x", key, points.lengths, points.x)
    table.put_along("point_value", key, points.lengths, points.values)
    table.put_along("point_value_error", key, points.lengths, points.errors)
    table.put_along("fit_x", key, range(len(fit.x)), fit.x)
    table.put_along("fit_value", key, range(len(fit.x)), fit.values)


def _put_curve(table: _Table, line: int, curve: Message) -> None:
    name, key = "power_law_exponent", [line, curve.quantity]
    if curve.length:
        name, key = "local_exponent", [line, curve.length]
    table.put_along(name, key, curve.weights, curve.values)
    table.put_along(f"{name}_error", key, curve.weights, curve.errors)


def read_findings(lines: Sequence[Message], along: str, with_curves: bool) -> xr.Dataset:
    """Returns a Dataset whose dimension "line" has one entry for each response."""
    findings = [finding for line in lines for finding in line.findings]
    curves = [curve for line in lines for curve in line.exponent_curves]
    table = _Table(
        {
            "line": range(len(lines)),
            "quantity": [entry.quantity for entry in (*findings, *curves)],
            # This cannot be called "method", which sel() would take for its own argument.
            "estimator": [finding.method for finding in findings],
            "length": sorted(length for line in lines for length in line.lengths),
            "fit_point": range(max(len(finding.fit.x) for finding in findings)),
            "curve_length": sorted(curve.length for curve in curves if curve.length),
            along: sorted(weight for curve in curves for weight in curve.weights),
        }
    )
    each_finding = ("line", "quantity", "estimator")
    table.declare(_PREFERRED_FIELDS, ["line"])
    table.declare(["critical_weight_reason"], ["line"], "")
    table.declare([*_ESTIMATE_FIELDS, "longest_length"], each_finding)
    table.declare(["preferred"], each_finding, False)
    table.declare(["reason"], each_finding, "")
    table.declare(["point_x", "point_value", "point_value_error"], (*each_finding, "length"))
    table.declare(["fit_x", "fit_value"], (*each_finding, "fit_point"))
    if with_curves:
        for name, dim in (("local_exponent", "curve_length"), ("power_law_exponent", "quantity")):
            table.declare([name, f"{name}_error"], ("line", dim, along))

    for index, line in enumerate(lines):
        for finding in line.findings:
            _put_finding(table, (index, finding.quantity, finding.method), finding)
        for curve in line.exponent_curves:
            _put_curve(table, index, curve)
        best = line.findings[line.preferred]
        table.put("preferred", (index, best.quantity, best.method), True)
        table.put("critical_weight_reason", [index], best.reason)
        if best.HasField("estimate"):
            for name, field in _PREFERRED_FIELDS.items():
                table.put(name, [index], getattr(best.estimate, field))

    dataset = table.dataset()
    dataset["critical_weight"].attrs["long_name"] = f"{along}_c"
    dataset.attrs["order_parameter"] = lines[0].order_parameter
    return dataset
