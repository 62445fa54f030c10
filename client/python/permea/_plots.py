"""Figures of answers that xarray's own plots do not give. matplotlib is imported on first use."""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._errors import InvalidArgumentError
from ._signatures import did_you_mean, suggesting_keywords
from ._variables import FORCE, TEMPERATURE, full_name

_SYMBOLS = {TEMPERATURE: "T", FORCE: "F"}
# A phase that covers less of the figure than this gets no label.
_LEAST_AREA = 0.01
# These phases have one colour in every figure. Any others take the spare ones in turn.
_PHASE_COLOURS = {
    "delocalised-above": "#cfe3f3",
    "delocalised-below": "#f9dcb8",
    "localised": "#cde9cf",
    "ballistic": "#ead1e6",
}
_SPARE_COLOURS = ("#f6f0b8", "#c5ebe8", "#f6cccc", "#dcdcdc")


def pyplot() -> Any:
    try:
        import matplotlib.pyplot
    except ImportError as error:
        raise ImportError("plots need matplotlib; install it, as with pip or conda") from error
    return matplotlib.pyplot


def _axes(ax: Any) -> Any:
    """Draws in the current axes by default, as xarray does."""
    return pyplot().gca() if ax is None else ax


@suggesting_keywords
def plot_phases(
    answer: xr.Dataset, field: str | None = None, *, x: str | None = None, ax: Any = None
) -> Any:
    """Draws a phase diagram with the name of each phase in it, and returns the Axes.

    Points that are not reliable stay blank.

    Args:
        answer: What query(..., with_phases=True) returns for a grid of two dimensions.
        field: The variable that the colours show, such as "specific_heat". Default: the phases.
        x: The horizontal dimension. Default: the temperature, or else the first.
    """
    if "phase" not in answer or answer.phase.ndim != 2:
        raise InvalidArgumentError(
            "plot_phases() needs a grid of two dimensions, from query(..., with_phases=True)"
        )
    dimensions = [str(name) for name in answer.phase.dims]
    x = full_name(x or (TEMPERATURE if TEMPERATURE in dimensions else dimensions[0]))
    if x not in dimensions:
        raise InvalidArgumentError(f"x must be {' or '.join(dimensions)}, not {x!r}")
    if field is not None and field not in answer:
        hint = did_you_mean(field, map(str, answer))
        raise InvalidArgumentError(f"the answer has no variable {field!r}{hint}")
    [y] = set(dimensions) - {x}
    grid = answer.sortby([x, y]).transpose(y, x)
    phases = grid.phase.where(grid.reliable, "").values
    names = sorted(set(phases.flat) - {""})
    ax = _axes(ax)
    if field is None:
        _fill_phases(ax, grid[x].values, grid[y].values, phases, names)
    else:
        grid[field].where(grid.reliable).plot.pcolormesh(x=x, y=y, ax=ax)
        # The last phase's border is among those of the others.
        for name in names[:-1] if min(phases.shape) > 1 else ():
            inside = np.where(phases == "", np.nan, phases == name)
            ax.contour(grid[x], grid[y], inside, [0.5], colors="white", linewidths=0.6)
    ax.set(xlabel=x, ylabel=y, title="")
    for name in names:
        if (phases == name).mean() >= _LEAST_AREA:
            row, column = _deepest_point(phases == name)
            box = {"boxstyle": "round", "facecolor": "white", "alpha": 0.8, "linewidth": 0}
            place = grid[x].values[column], grid[y].values[row]
            ax.text(*place, name.replace("-", " "), ha="center", va="center", bbox=box)
    return ax


def _fill_phases(
    ax: Any, x: NDArray[Any], y: NDArray[Any], phases: NDArray[Any], names: list[str]
) -> None:
    from matplotlib.colors import to_rgba

    colours = np.zeros((*phases.shape, 4))
    spare = itertools.cycle(_SPARE_COLOURS)
    for name in names:
        colours[phases == name] = to_rgba(_PHASE_COLOURS.get(name) or next(spare))
    ax.pcolormesh(x, y, np.zeros(phases.shape), shading="nearest").set(
        array=None, facecolor=colours.reshape(-1, 4)
    )


def _deepest_point(region: NDArray[np.bool_]) -> tuple[int, int]:
    """Peels a region from its edges, and returns the most central of the last points left."""
    # Thinning both axes to about as many points makes a step as long on the page in either.
    rows, columns = (np.linspace(0, size - 1, 100).round().astype(int) for size in region.shape)
    left = region[np.ix_(rows, columns)]
    if not left.any():
        rows, columns, left = np.arange(region.shape[0]), np.arange(region.shape[1]), region
    while True:
        # A label is wider than it is tall, so it keeps twice as far from the sides.
        padded = np.pad(left, ((1, 1), (2, 2)))
        peeled = left & padded[:-2, 2:-2] & padded[2:, 2:-2] & padded[1:-1, :-4] & padded[1:-1, 4:]
        if not peeled.any():
            break
        left = peeled
    points = np.argwhere(left)
    row, column = points[np.linalg.norm(points - points.mean(axis=0), axis=1).argmin()]
    return int(rows[row]), int(columns[column])


@suggesting_keywords
def plot_collapse(found: xr.Dataset, *, scaled: bool = True, ax: Any = None) -> Any:
    """Draws a data collapse, with a band of one standard error on each curve. Returns the Axes.

    Args:
        found: What critical(..., collapse=True) returns. Of a boundary, select one line.
        scaled: False shows the same curves before they are scaled.
    """
    if "collapse_x" not in found or found.critical_weight.ndim:
        raise InvalidArgumentError(
            "plot_collapse() needs what critical(..., collapse=True) returns for one line; of a "
            "boundary, choose one with sel()"
        )
    fit = found.sel(estimator="collapse")
    if not found.collapse_x.count():
        raise InvalidArgumentError(f"there is no collapse: {max(fit.reason.values, key=len)}")
    ax = _axes(ax)
    x, y = ("collapse_x", "collapse_value") if scaled else ("collapse_weight", "collapse_unscaled")
    curves = found[[x, y, f"{y}_error"]].dropna("collapse_length", how="all")
    colours = pyplot().get_cmap("viridis")(np.linspace(0.85, 0, curves.collapse_length.size))
    for length, colour in zip(curves.collapse_length.values, colours):
        curve = curves.sel(collapse_length=length)
        value, error = curve[y].values, curve[f"{y}_error"].values
        ax.plot(curve[x].values, value, color=colour, label=f"n = {length}")
        ax.fill_between(curve[x].values, value - error, value + error, color=colour, alpha=0.3)
    ax.legend()
    ax.set(**_collapse_labels(fit, scaled))
    return ax


def _collapse_labels(fit: xr.Dataset, scaled: bool) -> dict[str, str]:
    along, counted = fit.attrs["along"], fit.attrs["order_parameter"]
    symbol = _SYMBOLS.get(along, along)
    is_size = not fit.attrs["collapse_field"].startswith("density_")
    mean = f"⟨{counted}⟩"
    if not scaled:
        return {"xlabel": along, "ylabel": mean if is_size else f"{mean}/n"}
    symbols = {f"{along}_c": f"${symbol}_c$", "phi": "φ", "nu": "ν"}
    parameters = [
        f"{symbols[name]} = {_with_error(fit.sel(quantity=name))}"
        for name in symbols
        if name in fit.quantity and fit.value.sel(quantity=name).notnull()
    ]
    return {
        "xlabel": rf"$({symbol} - {symbol}_c)\,n^\phi$",
        "ylabel": f"{mean}/" + (r"$n^{2\nu}$" if is_size else r"$n^\phi$"),
        "title": ", ".join(parameters),
    }


def _with_error(finding: xr.Dataset) -> str:
    """Gives a value with both its errors in quadrature, to two digits of those."""
    value = float(finding.value)
    error = math.hypot(float(finding.value_error), float(finding.systematic_error))
    if error == 0:
        return f"{value:.7g}"
    digits = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{digits}f} ± {error:.{digits}f}"
