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


def vertices_in_space(walk: WalkData) -> NDArray[np.float64]:
    """Returns at most three axes, with the height last.

    The third axis of four lies aslant, so that bonds keep their length and sites stay apart. It
    leaves the plane of the first two only if it leaves the interface.
    """
    if walk.positions.shape[1] <= 3:
        return walk.positions
    slant = np.array([1, -1, 0] if walk.interface_dimension == 3 else [-1, 0, 1]) * np.sqrt(0.5)
    return np.asarray(walk.positions[:, [0, 1, -1]] + np.outer(walk.positions[:, 2], slant))


def point_text(setting: Setting) -> str:
    """Gives the point in the terms in which it was asked for."""
    pulling = [FORCE] if setting.weights.get(FORCE) else []
    hidden = {*derived_weights(pulling, setting.energies), *([] if pulling else [FORCE])}
    return ", ".join(
        f"{'T' if name == TEMPERATURE else name} = {value:.7g}"
        for name, value in setting.weights.items()
        if name not in hidden
    )


def quantities_text(walk: WalkData) -> str:
    return ", ".join(f"{name} = {count}" for name, count in walk.quantities.items())
