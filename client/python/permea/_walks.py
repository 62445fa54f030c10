"""Walks drawn from the Boltzmann distribution, as arrays."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ._api import Message
from ._errors import warn
from ._files import FileName
from ._model import Model, full_name
from ._signatures import suggesting_keywords
from ._walk import Setting, WalkData, point_text, quantities_text
from ._walk_plots import plot_walk, plot_walks
from ._xyz import write_xyz


class Walk(WalkData):
    """One walk. It also has the attributes that all Walks of a call share, such as `letters`.

    Attributes:
        positions: The n + 1 vertices from the origin on, a row each. Bonds have the length 1, and
            the height is the last column.
        quantities: Those that the model reports, by letter, such as {"m": 12, "h": 3}.
        sides: For each vertex -1 below the interface, 0 in it, and 1 above or beside it.
        contacts: A row for each contact, with the indices of its two vertices. It is empty unless
            the model counts contacts.
    """

    def __repr__(self) -> str:
        return f"<Walk {_summary(self)}: {quantities_text(self) or 'no quantities'}>"

    @suggesting_keywords
    def plot(self, ax: Any = None, *, legend: bool = True) -> Any:
        """Draws the walk with matplotlib, and returns the Axes.

        Args:
            ax: Default: a new figure. Beyond two dimensions it needs projection="3d".
        """
        return plot_walk(self, ax, legend)

    def to_xyz(self, file: FileName) -> None:
        """Writes the walk for a molecular viewer, as `permea walks` does."""
        write_xyz([self], file)


@dataclass(frozen=True, eq=False, repr=False)
class Walks(Setting, Sequence[Walk]):
    """The walks of one call of Client.walks(). It is a sequence of Walk.

    Attributes:
        model, length, seed: With the same stored jobs, these and the point give the walks again.
        weights: The point, with the temperature and the force if it has them.
        energies: The argument `energy`.
        letters: H or P for each vertex; empty without a sequence.
        interface_dimension: The interface spans this many of the first axes; 0 in the bulk.
        wall: Whether no vertex can lie below the interface.
        ceiling: The greatest height that a vertex may have, or None.
        reliable: False if the walks may not be typical of the point. `reason` then says why.
    """

    _walks: tuple[Walk, ...]

    def __len__(self) -> int:
        return len(self._walks)

    def __iter__(self) -> Iterator[Walk]:
        return iter(self._walks)

    @overload
    def __getitem__(self, index: int) -> Walk: ...

    @overload
    def __getitem__(self, index: slice) -> Walks: ...

    def __getitem__(self, index: int | slice) -> Walk | Walks:
        if isinstance(index, slice):
            return Walks(**_shared(self), _walks=self._walks[index])
        return self._walks[index]

    def __repr__(self) -> str:
        return f"<{len(self)} Walk{'s' * (len(self) != 1)} {_summary(self)}, seed {self.seed}>"

    @property
    def positions(self) -> NDArray[np.float64]:
        """Has the shape (walk, vertex, axis)."""
        return np.array([walk.positions for walk in self])

    @property
    def sides(self) -> NDArray[np.int64]:
        """Has the shape (walk, vertex); see Walk."""
        return np.array([walk.sides for walk in self])

    @property
    def contacts(self) -> list[NDArray[np.int64]]:
        """Has each walk's array of pairs; see Walk."""
        return [walk.contacts for walk in self]

    @property
    def quantities(self) -> dict[str, NDArray[np.int64]]:
        """Has an array for each letter, such as "m". pandas.DataFrame() makes a table of it."""
        names = self[0].quantities if self else ()
        return {name: np.array([walk.quantities[name] for walk in self]) for name in names}

    @suggesting_keywords
    def plot(self, ax: Any = None, *, legend: bool = True) -> Any:
        """Draws each walk in a panel of its own with matplotlib, and returns the Figure.

        Args:
            ax: The Axes to draw in, one for each walk. Default: a new figure.
        """
        return plot_walks(self._walks, ax, legend)

    def to_xyz(self, file: FileName) -> None:
        """Writes a frame for each walk, for a molecular viewer, as `permea walks` does."""
        write_xyz(self._walks, file)


def _shared(setting: Setting) -> dict[str, Any]:
    return {each.name: getattr(setting, each.name) for each in fields(Setting)}


def _summary(setting: Setting) -> str:
    doubt = "" if setting.reliable else ", not reliable"
    point = f" at {point_text(setting)}" if setting.weights else ""
    return f"of {full_name(setting.model)}, {setting.length} steps{point}{doubt}"


def _read_walk(walk: Message, dimension: int, shared: Mapping[str, Any]) -> Walk:
    return Walk(
        **shared,
        positions=np.array(walk.positions, dtype=float).reshape(-1, dimension),
        quantities={name: walk.quantities[name] for name in sorted(walk.quantities, key=_place)},
        sides=np.array(walk.sides, dtype=np.int64),
        contacts=np.array(walk.contacts, dtype=np.int64).reshape(-1, 2),
    )


def _place(quantity: str) -> tuple[int, str]:
    """Orders the keys of a map, which arrive in any order, as the API's lists are."""
    return "vmhct".find(quantity), quantity


def read_walks(responses: Sequence[Message], model: Model, energies: Mapping[str, float]) -> Walks:
    first = responses[0]
    setting = Setting(
        model=model,
        length=first.length,
        weights={weight.name: weight.values[0] for weight in first.weights},
        energies=energies,
        seed=first.seed,
        letters=first.letters,
        interface_dimension=first.interface_dimension,
        wall=first.wall,
        ceiling=first.ceiling if first.HasField("ceiling") else None,
        reliable=first.reliable,
        reason=first.reason,
    )
    if not setting.reliable:
        warn(f"These walks may not be typical: {setting.reason}")
    shared = _shared(setting)
    walks = (_read_walk(each, first.dimension, shared) for some in responses for each in some.walks)
    return Walks(**shared, _walks=tuple(walks))
