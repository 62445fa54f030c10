"""The plain data of a walk, for its pictures and files. _walks.py explains each field."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._model import Model
from ._variables import FORCE, TEMPERATURE, derived_weights


@dataclass(frozen=True, eq=False, repr=False)
class Setting:
    """What the walks of one call share."""

    model: Model
    length: int
    weights: Mapping[str, float]
    energies: Mapping[str, float]
    seed: int
    letters: str
    interface_dimension: int
    wall: bool
    ceiling: float | None
    reliable: bool
    reason: str


@dataclass(frozen=True, eq=False, repr=False)
class WalkData(Setting):
    positions: NDArray[np.float64]
    quantities: Mapping[str, int]
    sides: NDArray[np.int64]
    contacts: NDArray[np.int64]


def point_text(setting: Setting) -> str:
    """Gives the point in the terms in which it was asked for."""
    pulling = [FORCE] if setting.weights.get(FORCE) else []
    hidden = {*derived_weights(pulling, setting.energies), *([] if pulling else [FORCE])}
    return ", ".join(
        f"{'T' if name == TEMPERATURE else name} = {value:.4g}"
        for name, value in setting.weights.items()
        if name not in hidden
    )


def quantities_text(walk: WalkData) -> str:
    return ", ".join(f"{name} = {count}" for name, count in walk.quantities.items())
