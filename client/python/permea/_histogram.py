"""Turns the responses of ReadHistogram into a Dataset."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._api import Message


def read_bins(chunks: Iterator[Message]) -> xr.Dataset:
    """Returns the bins that have samples, along the dimension "bin"."""
    counts: dict[str, list[NDArray[Any]]] = defaultdict(list)
    fields: dict[str, list[NDArray[Any]]] = defaultdict(list)
    for chunk in chunks:
        for coordinate in chunk.coordinates:
            counts[coordinate.name].append(np.fromiter(coordinate.values, int))
        if chunk.fractions:
            for name in ("log_count", "log_count_error"):
                fields[name].append(np.full(len(chunk.log_count), np.nan))
        known = "log_fraction" if chunk.fractions else "log_count"
        fields[known].append(np.fromiter(chunk.log_count, float))
        fields[f"{known}_error"].append(np.fromiter(chunk.log_count_error, float))
        by_batch = {"batch_shift": chunk.batch_shifts}
        for size in chunk.sizes:
            fields[size.name].append(np.fromiter(size.values, float))
            fields[f"{size.name}_error"].append(np.fromiter(size.errors, float))
            by_batch[f"{size.name}_batch_change"] = size.batch_changes
        if chunk.batches:
            for name, values in by_batch.items():
                fields[name].append(np.fromiter(values, float).reshape(-1, chunk.batches))
    return xr.Dataset(
        {
            name: (("bin", "batch")[: parts[0].ndim], np.concatenate(parts))
            for name, parts in fields.items()
        },
        {name: ("bin", np.concatenate(parts)) for name, parts in counts.items()},
    )


def spread_bins(bins: xr.Dataset) -> xr.Dataset:
    """Gives each quantity a dimension with no gaps in it, and puts NaN in the empty bins."""
    counts = {name: count.values for name, count in bins.coords.items()}
    if not counts:
        return bins.isel(bin=0, missing_dims="ignore")
    axes = {name: np.arange(count.min(), count.max() + 1) for name, count in counts.items()}
    places = tuple(count - count.min() for count in counts.values())
    variables = {}
    for name, field in bins.data_vars.items():
        array = np.full((*map(len, axes.values()), *field.shape[1:]), np.nan)
        array[places] = field.values
        variables[name] = ((*axes, *field.dims[1:]), array)
    return xr.Dataset(variables, axes)
