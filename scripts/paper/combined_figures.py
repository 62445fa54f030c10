"""The two figures that combine the results of several commands."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from pathlib import Path

from estimates import Found
from figures import PLANES, draw
from files import FIGURES, STORE, is_up_to_date, read_csv, write_csv
from plan import BOUNDARY, JOBS, SEARCHES, Budget
from plotting import data_block, plot

_AXES = "set xlabel '{/:Italic w}'; set ylabel '{/:Italic b}' norotate"

_BOUNDARY_PANELS = r"""
set multiplot layout 1,2 title 'localised-bisolvent: critical points of the slices'
set pointintervalbox 1e-6; set key top left Left reverse; set grid linetype 1 linecolor '#e0e0e0'
of(slice, x) = strcol('slice') eq slice ? column(x) : NaN
layers = "$directed with lines linecolor 'black' title 'directed walks', \
  'figures/boundary.csv' using (of('fixed w', 'w')):'b':'b_error' with yerrorbars \
    pointtype 7 pointsize 1.2 linecolor '#d55e00' title 'fixed {/:Italic w}', \
  '' using (of('fixed b', 'w')):'b':'w_error' with xerrorbars \
    pointtype 5 pointsize 1.2 linecolor '#0072b2' title 'fixed {/:Italic b}'"
eval 'plot [0.5:10.5][0:6.5] ' . layers
unset key
eval 'plot [0.9:2.2][-0.05:1.5] ' . layers
"""

_PLANE_COLUMNS = ("y", "b", "w", "density_v", "density_m", "density_h", "reliable")

# Each density takes light away from white.
_PLANE_PANEL = r"""
shade(v, m, h, otherwise) = strcol(7) ne 'true' ? otherwise : 255 - v * $4 - m * $5 - h * $6
plot [0.25:8][0:4] $plane \
  using 3:2:(shade(255, 42, 255, 255)):(shade(141, 161, 97, 0)):(shade(77, 255, 140, 255)) \
  with rgbimage notitle, $directed with lines linecolor 'black' notitle
"""


def draw_boundary(program: Path) -> None:
    """Draws the critical points of all slices in one plane."""
    figure = FIGURES / "boundary.png"
    if is_up_to_date(figure):
        return
    rows: list[Sequence[object]] = []
    for name in BOUNDARY:
        search = SEARCHES[name]
        fixed = JOBS[search.job].model.fixed
        if found := Found(name, f"{search.along}_c").estimate():
            point = found.value, f"{found.whole_error:g}"
            if search.along == "b":
                rows.append(["fixed w", fixed["w"], 0, *point, found.method])
            else:
                # The model of localisation alone has b = 1.
                rows.append(["fixed b", *point, fixed.get("b", 1), 0, found.method])
    write_csv(FIGURES / "boundary.csv", ["slice", "w", "w_error", "b", "b_error", "method"], rows)

    # Of this diagram, only the boundaries are kept.
    diagram = STORE / "directed.svg"
    if not draw(program, diagram, "diagram directed -b 0:6.5:2 -w 0.5:10.5:2 --boundaries".split()):
        raise ChildProcessError(f"{figure} needs the boundaries of directed walks")
    directed = (STORE / "directed-boundaries.csv").replace(FIGURES / "boundary-directed.csv")
    diagram.unlink()
    diagram.with_suffix(".csv").unlink()
    plot(figure, "2000,1000", [_AXES, _directed_block(directed), _BOUNDARY_PANELS])


def draw_three_parameters(budget: Budget) -> None:
    """Draws planes of w and b at several values of y, with a colour for each density."""
    figure = FIGURES / "three-parameters.png"
    if is_up_to_date(figure):
        return
    script = [
        f"set multiplot layout 1,{len(PLANES)} title 'full, n = {budget.short_length}.  "
        "White: above, blue: below, orange: localised, green: ballistic, magenta: unreliable.  "
        "Lines: directed walks'"
    ]
    rows = []
    for y in PLANES:
        plane = [[row[column] for column in _PLANE_COLUMNS]
                 for row in read_csv(FIGURES / f"full-y{y}.csv")]
        rows += plane
        script += [
            _directed_block(FIGURES / f"full-y{y}-boundaries.csv"),
            data_block("plane", map(",".join, plane)),
            f"set title '{{/:Italic y}} = {y}'",
            _PLANE_PANEL,
        ]
    write_csv(figure.with_suffix(".csv"), _PLANE_COLUMNS, rows)
    plot(figure, "3000,900", [_AXES, *script])


def _directed_block(boundaries: Path) -> str:
    """An empty line between two boundaries keeps gnuplot from joining them."""
    curves = ["\n".join(f"{point['w']},{point['b']}" for point in points)
              for _, points in itertools.groupby(read_csv(boundaries), lambda row: row["boundary"])]
    return data_block("directed", ["\n\n".join(curves)])
