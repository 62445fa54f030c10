"""Lays out the points of a query, and turns its responses into a Dataset."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from . import _arguments as arguments
from ._api import Message
from ._arguments import Values
from ._errors import InvalidArgumentError

# A request may have 32 MiB, which is room for this many points of up to seven weights.
_POINTS_PER_REQUEST = 1 << 19


class Points:
    """The rows of a table, if there is one, times the grid of the other weights."""

    def __init__(self, rows: Mapping[str, Values], grid: Mapping[str, Values]) -> None:
        for name in grid:
            if name in rows:
                raise InvalidArgumentError(
                    f"{name} is given twice; give it in points or beside them"
                )
        self.rows = dict(rows)
        self.grid = dict(grid)
        # This has the size of each dimension, from the one that varies slowest.
        self.sizes = {"point": column.size for column in rows.values()}
        for name, values in grid.items():
            if values.ndim:
                self.sizes[name] = values.size
            elif rows:  # A number beside a table is one more column.
                self.rows[name] = np.full(self.sizes["point"], self.grid.pop(name))

    def parts(self) -> Iterator[Points]:
        """Splits the rows into runs that each fit in one request."""
        count = self.sizes.get("point", 1)
        step = max(1, _POINTS_PER_REQUEST * count // max(1, math.prod(self.sizes.values())))
        for start in range(0, count, step):
            rows = slice(start, start + step)
            yield Points({name: column[rows] for name, column in self.rows.items()}, self.grid)

    def request_fields(self) -> dict[str, Any]:
        weights = {**self.rows, **self.grid}
        # A single row can travel as a grid. So does an empty axis, which the server then refuses.
        listed = self.sizes.get("point", 1) > 1 and all(self.sizes.values())
        if listed:
            for name, (dimensions, values) in self.coordinates().items():
                shape = [size if one in dimensions else 1 for one, size in self.sizes.items()]
                weights[name] = np.broadcast_to(values.reshape(shape), tuple(self.sizes.values()))
        return {
            "weights": [arguments.weight_values(*weight) for weight in weights.items()],
            "shape": "SHAPE_LIST" if listed else "SHAPE_GRID",
        }

    def coordinates(self) -> dict[str, tuple[tuple[str, ...], Values]]:
        # The arrays are copied, or the coordinates would change with the caller's arrays.
        return {
            **{name: (("point",), column.copy()) for name, column in self.rows.items()},
            **{name: ((name,) * axis.ndim, axis.copy()) for name, axis in self.grid.items()},
        }


def _fields(response: Message) -> Iterator[tuple[str, Any, Any]]:
    """Yields each field's name, its values, and the filler for lengths that lack the field."""
    for name in response.unknown_columns:
        unknown = [math.nan] * len(response.reliable)
        yield name, unknown, math.nan
        yield f"{name}_error", unknown, math.nan
    for column in response.columns:
        yield column.name, column.values, math.nan
        yield f"{column.name}_error", column.errors, math.nan
    yield "reliable", response.reliable, False
    # The texts are interned, since a million points share a few of them.
    yield "reason", map(sys.intern, response.reasons), ""
    if response.phases:
        yield "phase", map(sys.intern, response.phases), ""


def read_answers(
    responses: Iterator[Message],
    lengths: list[int],
    keep_length_axis: bool,
    points: Points,
    labels: Mapping[str, str],
    derived: Mapping[str, Iterable[str]],
) -> xr.Dataset:
    """`derived` has the weights that the server works out, and the variables that they follow."""
    sizes = {"length": len(lengths), **points.sizes} if keep_length_axis else points.sizes
    arrays: dict[str, NDArray[Any]] = {}
    coordinates: dict[str, Any] = {}
    worked_out = {name: np.empty(math.prod(sizes.values())) for name in derived}
    start = 0
    for response in responses:
        end = start + len(response.reliable)
        for name, values, blank in _fields(response):
            if name not in arrays:
                kind: Any = object if isinstance(blank, str) else type(blank)
                arrays[name] = np.full(math.prod(sizes.values()), blank, dtype=kind)
            arrays[name][start:end] = list(values)
        for weight in response.weights:
            coordinates[weight.name] = weight.values[0]
            if weight.name in derived:
                worked_out[weight.name][start:end] = weight.values
        start = end

    asked = points.coordinates()
    for name in derived.keys() & coordinates.keys():
        along = {dimension for variable in derived[name] for dimension in asked[variable][0]}
        everywhere = xr.DataArray(worked_out[name].reshape(tuple(sizes.values())), dims=list(sizes))
        coordinates[name] = everywhere.isel(dict.fromkeys(sizes.keys() - along, 0)).copy()
    coordinates.update(asked)
    steps = [math.inf if length == arguments.INFINITE_LENGTH else length for length in lengths]
    return xr.Dataset(
        {
            name: (
                tuple(sizes),
                array.reshape(tuple(sizes.values())),
                {"long_name": labels[name]} if name in labels else {},
            )
            for name, array in arrays.items()
        },
        {"length": steps if keep_length_axis else steps[0], **coordinates},
    )
