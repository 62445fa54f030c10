"""Reads where a question is asked: weights, or energies with a temperature and a force."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as arguments
from ._api import Message
from ._arguments import Values
from ._errors import InvalidArgumentError
from ._lookup import Question

TEMPERATURE = "temperature"
FORCE = "force"
# This is the weight that a force sets.
PULLING = "y"


def full_name(variable: str) -> str:
    """Spells out T, which the user may write wherever the temperature is named."""
    return TEMPERATURE if variable == "T" else variable


def by_full_name(given: Mapping[str, Any], ending: str = "") -> dict[str, Any]:
    """Spells out the key T, or T with this ending, and leaves out what is None."""
    short, full = f"T{ending}", f"{TEMPERATURE}{ending}"
    kept = {name: value for name, value in given.items() if value is not None}
    if short in kept and full in kept:
        raise InvalidArgumentError(f"{short} is short for {full}; give only one of the two")
    return {full if name == short else name: value for name, value in kept.items()}


def is_thermal(names: Iterable[str], energies: Collection[str]) -> bool:
    return bool(energies) or not {TEMPERATURE, FORCE}.isdisjoint(names)


def read_energies(energy: Mapping[str, float] | None) -> dict[str, float]:
    return arguments.named_numbers("energy", energy, "{'w': -1}")


def read_focus(given: Mapping[str, ArrayLike] | None) -> dict[str, Message]:
    return by_full_name(arguments.focus(given))


def derived_weights(names: Iterable[str], energies: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """Returns the weights that the server works out, each with the variables that it follows."""
    derived: dict[str, tuple[str, ...]] = dict.fromkeys(energies, (TEMPERATURE,))
    if FORCE in names:
        derived[PULLING] = (FORCE, TEMPERATURE)
    return derived


def energy_attributes(energies: Mapping[str, float]) -> dict[str, float]:
    return {f"energy_{name}": energy for name, energy in energies.items()}


def question_at(
    given: Mapping[str, Values], energies: Iterable[str], lengths: Iterable[int] = ()
) -> Question:
    """Sorts the weights of a question into those that have one value and those that vary."""
    weights = {name: x for name, x in given.items() if name not in (TEMPERATURE, FORCE)}
    held = {name: float(x.flat[0]) for name, x in weights.items() if np.unique(x).size == 1}
    named = dict.fromkeys([*weights, *derived_weights(given, energies)])
    return Question(held, [name for name in named if name not in held], list(lengths))
