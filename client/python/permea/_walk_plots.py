"""Pictures of walks, in their interface and solvents."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InvalidArgumentError
from ._plots import pyplot
from ._walk import WalkData, point_text, quantities_text, vertices_in_space

_UPPER_SOLVENT, _LOWER_SOLVENT, _WALL = "#fdf5e6", "#d3e8f6", "#c4c4c4"
_INTERFACE, _BOND, _CONTACT = "#707070", "#23384d", "#009e73"
_IN_INTERFACE, _BELOW = "#d62728", "#0072b2"
_PANEL_INCHES = 4
_MOST_PANELS = 36
# A solvent reaches this many bonds from the interface, which is beyond any view of the walk.
_DEPTH = 1e5


def plot_walks(walks: Sequence[WalkData], axes: Any, legend: bool) -> Any:
    """Returns the figure. Only the first panel has a legend."""
    if axes is None:
        if not 0 < len(walks) <= _MOST_PANELS:
            raise InvalidArgumentError(
                f"a figure has 1 to {_MOST_PANELS} walks; choose some, as with walks[:4].plot()"
            )
        axes = _new_panels(len(walks), _is_flat(walks[0]))
    panels = np.ravel(axes)
    if len(panels) != len(walks):
        raise InvalidArgumentError(f"give one Axes for each walk: {len(walks)}, not {len(panels)}")
    for index, (walk, panel) in enumerate(zip(walks, panels)):
        plot_walk(walk, panel, legend and index == 0)
    return panels[0].figure


def plot_walk(walk: WalkData, ax: Any, legend: bool) -> Any:
    flat = _is_flat(walk)
    if ax is None:
        [ax] = _new_panels(1, flat)
    if flat == (ax.name == "3d"):
        raise InvalidArgumentError(
            f"this walk has {walk.positions.shape[1]} dimensions, so make its Axes "
            f"{'without' if flat else 'with'} projection='3d'"
        )
    points = vertices_in_space(walk)
    (_draw_plane_setting if flat else _draw_solid_setting)(ax, walk, points)
    _draw_chain(ax, walk, points)
    projected = ", projected" if walk.positions.shape[1] > 3 else ""
    point = ", ".join(filter(None, [f"n = {walk.length}", point_text(walk)]))
    doubt = "" if walk.reliable else " (not reliable)"
    ax.set_title(f"{point}{projected}{doubt}\n{quantities_text(walk)}", fontsize="medium")
    if legend:
        _draw_legend(ax)
    return ax


def _draw_legend(ax: Any) -> None:
    style = {"ncol": 2, "fontsize": "small", "frameon": False}
    for mark in ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), **style).get_lines():
        mark.set_markersize(7)


def _is_flat(walk: WalkData) -> bool:
    return bool(walk.positions.shape[1] == 2)


def _has_sides(walk: WalkData) -> bool:
    return bool(walk.interface_dimension == walk.positions.shape[1] - 1)


def _new_panels(count: int, flat: bool) -> list[Any]:
    columns = min(count, max(3, math.ceil(math.sqrt(count))))
    rows = math.ceil(count / columns)
    size = _PANEL_INCHES * columns, _PANEL_INCHES * rows + 0.8
    figure = pyplot().figure(figsize=size, layout="constrained")
    kind = None if flat else "3d"
    return [figure.add_subplot(rows, columns, 1 + i, projection=kind) for i in range(count)]


def _bounds(walk: WalkData, points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Returns the low and the high corner of a view. It takes in a ceiling that is near."""
    low, high = points.min(axis=0), points.max(axis=0)
    extent = max(high - low)
    if walk.ceiling is not None and walk.ceiling - high[-1] <= extent:
        high[-1] = walk.ceiling
    margin = 0.7 + 0.04 * extent
    return np.array([low - margin, high + margin])


def _draw_plane_setting(ax: Any, walk: WalkData, points: NDArray[np.float64]) -> None:
    def band(low: float, high: float, colour: str, label: str) -> None:
        ax.axhspan(low, high, color=colour, linewidth=0, zorder=0, label=label)

    if walk.wall:
        band(-_DEPTH, 0, _WALL, "wall")
    elif walk.interface_dimension:
        band(0, _DEPTH, _UPPER_SOLVENT, "upper solvent")
        band(-_DEPTH, 0, _LOWER_SOLVENT, "lower solvent")
    if walk.ceiling is not None:
        band(walk.ceiling, _DEPTH, _WALL, "ceiling")
    if walk.interface_dimension:
        ax.axhline(0, color=_INTERFACE, linewidth=1, zorder=1)
    # The view fills the panel, whatever its shape, and still holds these corners.
    ax.ignore_existing_data_limits = True
    ax.update_datalim(_bounds(walk, points))
    ax.margins(0)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set(xticks=[], yticks=[])


def _draw_solid_setting(ax: Any, walk: WalkData, points: NDArray[np.float64]) -> None:
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    low, high = _bounds(walk, points)
    # A walk that is pulled straight still stands on a floor.
    widening = np.maximum(0, 0.5 * max(high - low) - (high - low)) / 2 * [1, 1, 0]
    low, high = low - widening, high + widening

    def plane(height: float, colour: str, label: str) -> None:
        corners = [(low[0], low[1]), (high[0], low[1]), (high[0], high[1]), (low[0], high[1])]
        face = [[(*corner, height) for corner in corners]]
        ax.add_collection3d(
            Poly3DCollection(face, facecolor=colour, edgecolor=_INTERFACE, alpha=0.45, zorder=0)
        )
        # Some versions of matplotlib cannot put the plane itself in a legend.
        ax.plot([], [], [], "s", color=colour, markeredgecolor=_INTERFACE, label=label)

    ax.computed_zorder = False
    if walk.wall:
        plane(0, _WALL, "wall")
    elif walk.interface_dimension > 1:
        plane(0, _LOWER_SOLVENT, "interface")
    elif walk.interface_dimension == 1:
        ax.plot([low[0], high[0]], [0, 0], [0, 0], color=_INTERFACE, label="interface", zorder=0)
    if walk.ceiling is not None and walk.ceiling <= high[2]:
        plane(walk.ceiling, _WALL, "ceiling")
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    ax.set_box_aspect(high - low, zoom=1.05)
    ax.view_init(elev=20)
    ax.set_axis_off()


def _draw_chain(ax: Any, walk: WalkData, points: NDArray[np.float64]) -> None:
    low, high = _bounds(walk, points)
    # This is about the length of a bond on the page, in points.
    bond = 72 * min(ax.bbox.size) / ax.figure.dpi / max(high - low) * (1 if _is_flat(walk) else 0.5)
    size, width = np.clip(0.5 * bond, 2.5, 11), np.clip(0.16 * bond, 1, 2.2)

    def mark(chosen: Any, label: str, scale: float = 1, marker: str = "o", **style: Any) -> None:
        if len(vertices := points[chosen]):
            style = {"markersize": scale * size, "markeredgewidth": 0.6 * width, **style}
            ax.plot(*vertices.T, marker, label=label, zorder=4, **style)

    ax.plot(*points.T, color=_BOND, linewidth=width, solid_joinstyle="round", zorder=3)
    if len(walk.contacts):
        first, second = points[walk.contacts.T]
        if np.allclose(first, second):  # The contacts of a trail are its returns to a site.
            mark(walk.contacts[:, 0], "contact", 1.3, color=_CONTACT)
        else:
            dashes = np.stack([first, second, np.full_like(first, np.nan)], axis=1)
            lines = dashes.reshape(-1, points.shape[1]).T
            ax.plot(*lines, ":", color=_CONTACT, linewidth=width, label="contact", zorder=2)
    # A letter covers the middle of these marks, and leaves a ring.
    ring = 1.5 if walk.letters else 1
    if walk.interface_dimension:
        mark(np.flatnonzero(walk.sides[1:] == 0) + 1, "in the interface", ring, color=_IN_INTERFACE)
        if _has_sides(walk) and not _is_flat(walk):
            mark(walk.sides < 0, "below it", ring, color=_BELOW)
    mark([0], "origin", 1.6, "s", color=_BOND, markerfacecolor="none")
    letters = np.array(list(walk.letters))
    for letter, colour in (("H", _BOND), ("P", "white")) if walk.letters else ():
        mark(letters == letter, letter, color=_BOND, markerfacecolor=colour)
