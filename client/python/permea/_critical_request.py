"""Converts the arguments of Client.critical() that say where to look, and what is given."""

from __future__ import annotations

from collections.abc import Mapping

from numpy.typing import ArrayLike

from . import _arguments as arguments
from ._api import Message, message
from ._arguments import Values
from ._errors import InvalidArgumentError
from ._variables import by_full_name


def critical_request(
    along: str, between: ArrayLike, variables: Mapping[str, Values], length: ArrayLike | None
) -> Message:
    across = [name for name, values in variables.items() if values.ndim]
    if len(across) > 1:
        raise InvalidArgumentError(f"{' and '.join(across)} are lists; only one may be")
    request = message(
        "FindCriticalPointsRequest",
        weight=along,
        range=arguments.weight_range("between", between),
        held_weights={name: float(x) for name, x in variables.items() if name not in across},
        across=arguments.weight_values(across[0], variables[across[0]]) if across else None,
    )
    if length is not None and arguments.values("length", length).ndim:
        request.lengths.extend(arguments.some_lengths(length))
    elif length is not None:
        request.longest_length = arguments.positive("length", length)
    return request


def collapse_options(given: Mapping[str, float] | None) -> Message:
    numbers = arguments.named_numbers("given", given, "{'w_c': 1.7756, 'phi': 0.5}")
    return message("CollapseOptions", given=by_full_name(numbers, "_c"))
