"""The responses of Query as a Dataset."""

from __future__ import annotations

import itertools
import math
import sys
from collections.abc import Iterator, Mapping
from typing import Any, Union

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from . import _arguments as arguments
from ._api import Message
from ._arguments import Values
from ._errors import InvalidArgumentError

Table = Union[Mapping[str, ArrayLike], NDArray[Any]]

# For the axes of plots.
_LABELS = {
    "log_z": "ln Z",
    "free_energy": "ln Z / n",
    **{f"density_{q}": f"⟨{q}⟩ / n" for q in "vmh"},
    **{f"variance_{q}": f"var({q}) / n" for q in "vmh"},
    **{f"covariance_{p}{q}": f"cov({p}, {q}) / n" for p, q in itertools.combinations("vmh", 2)},
}


def listed_weights(points: Table, held: dict[str, Values]) -> dict[str, Values]:
    """The columns of a table of points, and the weights beside it as columns too."""
    # numpy.genfromtxt(names=True) gives an array that has its columns' names in its type.
    names = (points.dtype.names or ()) if isinstance(points, np.ndarray) else points
    columns = {name: arguments.values(name, points[name]) for name in "bwya" if name in names}
    if not columns:
        raise InvalidArgumentError("points must be a table with some of the columns b, w, y")
    for name, value in held.items():
        if name in columns:
            raise InvalidArgumentError(f"{name} is given twice; give it in points or beside them")
        columns[name] = np.asarray(arguments.number(name, value))
    size = max(column.size if column.ndim else 0 for column in columns.values())
    return {name: c if c.ndim else np.full(size or 1, c) for name, c in columns.items()}


def _fields(response: Message) -> Iterator[tuple[str, Any, Any]]:
    """Each field's name and values, and what stands where a length does not have that field."""
    for column in response.columns:
        yield column.name, column.values, math.nan
        yield f"{column.name}_error", column.errors, math.nan
    yield "reliable", response.reliable, False
    # Interned, since a million points share a few texts.
    yield "reason", map(sys.intern, response.reasons), ""
    if response.phases:
        yield "phase", map(sys.intern, response.phases), ""


def read_answers(
    responses: Iterator[Message],
    lengths: list[int],
    keep_length_axis: bool,
    weights: Mapping[str, Values],
    listed: bool,
) -> xr.Dataset:
    """`weights` are those of the request, slowest first."""
    sizes = {"length": len(lengths)} if keep_length_axis else {}
    if listed:
        sizes["point"] = next(iter(weights.values())).size
    else:
        sizes.update((name, values.size) for name, values in weights.items() if values.ndim)

    arrays: dict[str, NDArray[Any]] = {}
    coordinates: dict[str, Any] = {}
    start = 0
    for response in responses:
        end = start + len(response.reliable)
        for name, values, blank in _fields(response):
            if name not in arrays:
                kind: Any = object if isinstance(blank, str) else type(blank)
                arrays[name] = np.full(math.prod(sizes.values()), blank, dtype=kind)
            arrays[name][start:end] = list(values)
        coordinates.update((weight.name, weight.values[0]) for weight in response.weights)
        start = end

    for name, values in weights.items():
        if values.ndim:
            # A copy, or the labels would change with the caller's array.
            coordinates[name] = ("point" if listed else name, values.copy())
    labels = [math.inf if length == arguments.INFINITE_LENGTH else length for length in lengths]
    return xr.Dataset(
        {
            name: (
                tuple(sizes),
                array.reshape(tuple(sizes.values())),
                {"long_name": _LABELS[name]} if name in _LABELS else {},
            )
            for name, array in arrays.items()
        },
        {"length": labels if keep_length_axis else labels[0], **coordinates},
    )
