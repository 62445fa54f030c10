"""Converts Python's values to the fields of requests. The server checks their ranges."""

from __future__ import annotations

import contextlib
import datetime
import math
import re
from collections.abc import Mapping
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._api import Message, enum_numbers, message
from ._errors import InvalidArgumentError

Duration = Union[float, str, datetime.timedelta]
Values = NDArray[np.float64]

INFINITE_LENGTH = -1

_HEIGHT_RULES = enum_numbers("QueryRequest", "height_rule")
_UNIT_SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1, "m": 60, "h": 3600, "d": 86400}
_DURATION_TERM = r"(\d+(?:\.\d*)?|\.\d+)(ns|us|ms|s|m|h|d)"


def _lost_part(given: Any) -> str | None:
    """Names what NumPy would silently drop or replace in making floats of `given`, if anything."""
    if given is None:
        return "None"
    if isinstance(given, (list, tuple)):
        unusual = (item for item in given if not isinstance(item, (float, int)))
        return next(filter(None, map(_lost_part, unusual)), None)
    if isinstance(given, np.ma.MaskedArray) and given.recordmask.any():
        return "a masked value"
    array = np.asarray(given)
    if array.dtype.kind == "c" and array.imag.any():
        return "a complex number"
    if array.dtype.kind in "mM":
        return "a date or a time"
    if array.dtype.kind == "O" and (array.ndim or isinstance(given, np.ndarray)):
        return _lost_part(list(array.flat))
    return None


def _refuse_loss(name: str, given: Any) -> None:
    if part := _lost_part(given):
        raise InvalidArgumentError(f"{name} holds {part}; remove it, or put a real number there")


def whole(name: str, value: Any, bits: int = 31) -> int:
    """Converts a whole number, even a float such as 1e6, that fits in `bits` bits."""
    _refuse_loss(name, value)
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if int(value) == value and 0 <= int(value) < 2**bits:
            return int(value)
    raise InvalidArgumentError(f"{name} must be a whole number in [0, 2^{bits}), not {value!r}")


def optional_whole(name: str, value: Any, bits: int = 31) -> int | None:
    return None if value is None else whole(name, value, bits)


def positive(name: str, value: Any) -> int:
    """Converts a whole number for a field in which 0 would stand for the default."""
    if whole(name, value) == 0:
        raise InvalidArgumentError(f"{name}=0 names no walk; give a larger one, or leave it out")
    return int(value)


def values(name: str, given: ArrayLike) -> Values:
    """Converts a number to an array of no dimension, and a list to an array of one."""
    _refuse_loss(name, given)
    try:
        array = np.asarray(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None or array.ndim > 1:
        raise InvalidArgumentError(
            f"{name} must be a number or a flat list of numbers, such as numpy.linspace(1, 3, 21)"
        )
    return array


def number(name: str, given: ArrayLike) -> float:
    array = values(name, given)
    if array.ndim != 0:
        raise InvalidArgumentError(f"{name} must be one number here")
    return float(array)


def named_numbers(name: str, given: Mapping[str, float] | None, example: str) -> dict[str, float]:
    if given is None:
        return {}
    if not hasattr(given, "items") or not all(isinstance(key, str) for key in given.keys()):
        raise InvalidArgumentError(f"{name} must be a dict such as {example}, not {given!r}")
    return {key: number(f"{name}[{key!r}]", value) for key, value in given.items()}


def weight_values(name: str, array: Values) -> Message:
    return message("WeightValues", name=name, values=array.ravel().tolist())


def weight_range(name: str, given: ArrayLike) -> Message:
    """Converts a pair (low, high), or one number that stands for both ends."""
    _refuse_loss(name, given)
    with contextlib.suppress(InvalidArgumentError):
        ends = values(name, given).ravel().tolist()
        if len(ends) in (1, 2):
            return message("WeightRange", low=ends[0], high=ends[-1])
    raise InvalidArgumentError(f"{name} must be a pair (low, high), not {given!r}")


def lengths(name: str, given: ArrayLike) -> list[int]:
    return [
        INFINITE_LENGTH if length == math.inf else whole(name, length)
        for length in values(name, given).ravel().tolist()
    ]


def some_lengths(given: ArrayLike) -> list[int]:
    """Converts the argument `length` where a request would take an empty list for none."""
    found = lengths("length", given)
    if not any(found):
        raise InvalidArgumentError("length names no walk; give a longer one, or leave it out")
    return found


def focus(given: Mapping[str, ArrayLike] | None) -> dict[str, Message]:
    if not hasattr(given or {}, "items"):
        raise InvalidArgumentError(f"focus must be a dict such as {{'w': (1, 3)}}, not {given!r}")
    return {
        name: weight_range(f"the focus of {name}", span) for name, span in (given or {}).items()
    }


def height_rule(height: str | None) -> int | None:
    if height is None:
        return None
    if str(height).lower() not in _HEIGHT_RULES:
        rules = ", ".join(_HEIGHT_RULES)
        raise InvalidArgumentError(f"height must be one of {rules}, not {height!r}")
    return _HEIGHT_RULES[str(height).lower()]


def seconds(name: str, time: Duration) -> float:
    if isinstance(time, datetime.timedelta):
        return time.total_seconds()
    if isinstance(time, str) and re.fullmatch(f"(?:{_DURATION_TERM})+", time):
        terms = re.findall(_DURATION_TERM, time)
        return sum(float(count) * _UNIT_SECONDS[unit] for count, unit in terms)
    with contextlib.suppress(TypeError, ValueError):
        if isinstance(time, np.timedelta64):
            time = time / np.timedelta64(1, "s")
        if _lost_part(time) is None and not math.isnan(float(time)):
            return float(time)
    raise InvalidArgumentError(
        f"{name} must be seconds, a timedelta or a text such as '90s' or '1h30m', not {time!r}"
    )


def budget(time: Duration | None, tours: float | None, precision: float | None) -> Message | None:
    if time is None and tours is None and precision is None:
        return None
    return message(
        "Budget",
        seconds=None if time is None else seconds("time", time),
        tours=optional_whole("tours", tours, bits=64),
        precision=None if precision is None else number("precision", precision),
    )
