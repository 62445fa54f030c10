"""Finds the weights in a table of points, by the rules that docs/points.md gives for files."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Union

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from . import _arguments as arguments
from ._arguments import Values
from ._errors import InvalidArgumentError, warn
from ._variables import FORCE, PULLING, TEMPERATURE, full_name, is_thermal

Table = Union[Mapping[str, ArrayLike], NDArray[Any], xr.Dataset, xr.DataArray]
# A column is a label and its cells. This is no dict, since a label may occur twice.
Columns = list[tuple[Any, Any]]

_MOST_NAMED = 4
# Every answer to a query has this variable.
_MARK_OF_AN_ANSWER = "reliable"


def read_points(
    table: Table, weights: Sequence[str], beside: Collection[str], energies: Collection[str]
) -> dict[str, Values]:
    """Returns the columns that hold `weights`, a force or a temperature, all of one length.

    `beside` names the variables that the call gives apart from the table.
    """
    columns = _columns(table, [*weights, FORCE, TEMPERATURE])
    found: dict[str, Values] = {}
    for name in _names_to_read(columns, weights, beside, energies):
        matches = [(label, cells) for label, cells in columns if _normalised(label) == name]
        if len(matches) > 1:
            raise InvalidArgumentError(
                f"both {matches[0][0]!r} and {matches[1][0]!r} in points could be {name}; rename "
                "the one that is no weight"
            )
        found[name] = _numbers(name, matches[0][1])
    if not found:
        raise InvalidArgumentError(
            f"points must be a table with some of the columns {', '.join(weights)}, force and T"
        )
    _refuse_sums(columns[0][1])
    sizes = {name: column.size for name, column in found.items() if column.ndim}
    if len(set(sizes.values())) > 1:
        counts = " and ".join(f"{size} of {name}" for name, size in sizes.items())
        raise InvalidArgumentError(f"points has {counts}; give one value for each point")
    rows = max(sizes.values(), default=1)
    if rows == 0:
        raise InvalidArgumentError("points has no values; give it at least one row")
    _warn_of_others(list(found), [label for label, _ in columns if _normalised(label) not in found])
    return {name: np.full(rows, column) for name, column in found.items()}


def _names_to_read(
    columns: Columns, weights: Sequence[str], beside: Collection[str], energies: Collection[str]
) -> list[str]:
    """Chooses between weights and a temperature, since the table of an answer has both."""
    cells = {_normalised(label): each for label, each in columns}
    plain = [name for name in weights if name in cells]
    thermal = [name for name in (FORCE, TEMPERATURE) if name in cells]
    is_answer, has_both = _MARK_OF_AN_ANSWER in cells, len(thermal) == 2
    gives_pulling = has_both and PULLING not in plain and not is_answer
    if plain and not gives_pulling and not is_thermal(beside, energies):
        return plain  # Beside weights, a column T may well be a mere label.
    left = set()
    if is_answer and has_both:
        # An answer's force is 0 throughout if none was given, and then its y counts instead.
        pulled = any(force != 0 for force in np.ravel(cells[FORCE]))
        left = {*energies, PULLING if pulled else FORCE}
    return [name for name in (*plain, *thermal) if name not in left]


def _normalised(label: Any) -> str:
    """Lowers the case, and strips what a reader of CSV leaves around a name, such as NumPy's #."""
    if isinstance(label, tuple):  # A header may have several levels.
        return " ".join(filter(None, map(_normalised, label)))
    text = label.decode(errors="replace") if isinstance(label, bytes) else str(label)
    return full_name(re.sub(r"^[\s\ufeff#\"]+|[\s\"]+$", "", text)).lower()


def _columns(table: Any, weights: Sequence[str]) -> Columns:
    if isinstance(table, (xr.Dataset, xr.DataArray)):
        return _xarray_columns(table, weights)
    if isinstance(table, pd.Series) and not any(_normalised(key) in weights for key in table.index):
        # A Series that is not indexed by the names of weights is a column, and not a row.
        table = table.to_frame("" if table.name is None else table.name)
    if isinstance(table, pd.DataFrame):
        return _frame_columns(table, weights)
    if hasattr(table, "items"):
        return list(table.items())
    # What remains are NumPy's structured arrays, and the tables of Arrow, Astropy and Polars.
    labels = getattr(getattr(table, "dtype", None), "names", None)
    labels = labels or getattr(table, "column_names", None) or list(getattr(table, "columns", ()))
    return [(label, table[label]) for label in labels or ()]


def _frame_columns(frame: pd.DataFrame, weights: Sequence[str]) -> Columns:
    for label in frame.columns.names:
        if _normalised(label) in weights:
            raise InvalidArgumentError(
                f"the values of {label} head the columns of points; stack() them into rows"
            )
    columns = list(frame.items())
    levels = [
        (label or "", frame.index.get_level_values(level))
        for level, label in enumerate(frame.index.names)
    ]
    # set_index(drop=False) leaves one column in both places.
    return [
        (label, cells)
        for label, cells in levels
        if not any(label == other and cells.equals(pd.Index(same)) for other, same in columns)
    ] + columns


def _xarray_columns(data: xr.Dataset | xr.DataArray, weights: Sequence[str]) -> Columns:
    """Weights along different dimensions give their product, with the first weight slowest."""
    arrays = {label: coordinate.variable for label, coordinate in data.coords.items()}
    if isinstance(data, xr.Dataset):
        arrays.update(data.variables)
    else:
        arrays.setdefault(data.name or "", data.variable)
    read = [label for name in weights for label in arrays if _normalised(label) == name]
    sizes = {dimension: size for label in read for dimension, size in arrays[label].sizes.items()}
    for name in (FORCE, TEMPERATURE):  # These vary fastest, although some weights follow them.
        if name in sizes:
            sizes[name] = sizes.pop(name)
    return [
        (label, array.set_dims(sizes).values.ravel() if label in read else ())
        for label, array in arrays.items()
    ]


def _numbers(name: str, cells: Any) -> Values:
    if isinstance(cells, (pd.Series, pd.Index)) and not pd.api.types.is_numeric_dtype(cells):
        _refuse_gaps(name, cells, pd.isna(pd.to_numeric(cells, errors="coerce")))
    column = arguments.values(f"the column {name} of points", cells)
    _refuse_gaps(name, column, ~np.isfinite(column))
    return column


def _refuse_gaps(name: str, cells: Any, faulty: ArrayLike) -> None:
    for row in np.flatnonzero(faulty)[:1]:
        raise InvalidArgumentError(
            f"{name} is '{np.ravel(cells)[row]}' in row {row} of points, counted from 0; write a "
            "number such as 1.5 there, or remove the row"
        )


def _refuse_sums(labels: Any) -> None:
    if not isinstance(labels, (list, tuple)) and (
        np.ndim(labels) != 1 or np.asarray(labels).dtype.kind not in "OSU"
    ):
        return
    for label in labels:
        if isinstance(label, (str, bytes)) and _normalised(label) in ("total", "totals", "sum"):
            raise InvalidArgumentError(
                f"{label!r} in points looks like a row of sums; remove it, or give the point "
                "another label"
            )


def _warn_of_others(read: list[str], labels: list[Any]) -> None:
    """Names the columns that are not read, since a misspelt weight would silently be 1."""
    # pandas reads a blank name as "Unnamed: 0".
    others = [repr(x) for x in labels if not re.fullmatch(r"|unnamed: \d+", _normalised(x))]
    if len(others) > _MOST_NAMED:
        others[_MOST_NAMED:] = [f"and {len(others) - _MOST_NAMED} more"]
    if others:
        warn(f"Reading {', '.join(read)} from points, and not {', '.join(others)}.")
