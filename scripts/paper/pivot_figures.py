"""The figures of the jobs of pivots: the growth of <m> at w = 1, and the data collapse."""

from __future__ import annotations

import itertools
import math

from contacts import COLLAPSE, GROWTH
from files import FIGURES, is_up_to_date, read_csv, write_csv
from plan import COLLAPSES, EXPECTED_EXPONENTS
from plotting import data_block, plot

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")
_GRID = "set pointintervalbox 1e-6; set grid linetype 1 linecolor '#e0e0e0'"


def draw_growth() -> None:
    """Draws what each doubling of n adds to <m>, with a line of the expected slope."""
    figure = FIGURES / "growth.png"
    if is_up_to_date(figure):
        return
    script = ["set multiplot",
              "set title 'localisation at {/:Italic w} = 1.  Lines: the expected slopes'",
              _GRID, "set logscale xy; set format x '10^{%L}'; set key outside right Left reverse",
              "set xlabel '{/:Italic n}'",
              "set ylabel '⟨{/:Italic m}⟩_{/:Italic n} − ⟨{/:Italic m}⟩_{{/:Italic n}/2}'"]
    rows: list[tuple[str, int, float, float]] = []
    layers: list[str] = []
    for (job, exponent), colour in zip(EXPECTED_EXPONENTS.items(), _COLOURS):
        gains = _gains(job)
        rows += [(job, *gain) for gain in gains]
        if not gains:
            continue
        block = f"job{len(layers)}"
        script.append(data_block(block, (",".join(map(str, gain)) for gain in gains)))
        anchor, gain, _ = gains[2 * len(gains) // 3]
        layers += [
            f"${block} with yerrorbars pointtype 7 pointsize 1.2 linecolor '{colour}' "
            f"title '{_title(job)}, slope {exponent:.3g}'",
            f"${block} using 1:({gain} * ($1 / {anchor}.) ** {exponent}) with lines "
            f"linecolor '{colour}' notitle",
        ]
    write_csv(figure.with_suffix(".csv"), ["job", "length", "gain", "gain_error"], rows)
    plot(figure, "2000,1100", [*script, _plot_command(layers)])


def draw_collapse() -> None:
    figure = COLLAPSE.with_suffix(".png")
    if is_up_to_date(figure):
        return
    script = [f"set multiplot layout 1,{len(COLLAPSES)}", _GRID, "set key top left Left reverse",
              "set logscale y; set ytics (0.5, 1, 2, 4, 8); set xrange [-1.6:1.1]",
              "set yrange [0.4:8]; set xlabel '{/:Italic n}^φ ln {/:Italic w}'",
              "set ylabel '⟨{/:Italic m}⟩ / {/:Italic n}^φ'"]
    for job in COLLAPSES:
        points = [row for row in read_csv(COLLAPSE) if row["job"] == job]
        layers = []
        for (length, curve), colour in zip(itertools.groupby(points, lambda row: row["length"]),
                                           _COLOURS):
            lines = (f"{row['scaled_weight']},{row['scaled_mean']}" for row in curve)
            script.append(data_block(f"n{length}", lines))
            layers.append(f"$n{length} with linespoints pointtype 7 pointsize 0.8 "
                          f"linecolor '{colour}' title '{{/:Italic n}} = {length}'")
        script += [f"set title '{_title(job)}, φ = {EXPECTED_EXPONENTS[job]:.3g}'",
                   _plot_command(layers)]
    plot(figure, "2000,1000", script)


def _gains(job: str) -> list[tuple[int, float, float]]:
    """Returns the lengths from 16 up, each with the gain and its error, where that is clear."""
    means = [row for row in read_csv(GROWTH) if row["job"] == job]
    gains = [(int(longer["length"]), float(longer["mean"]) - float(shorter["mean"]),
              math.hypot(float(longer["mean_error"]), float(shorter["mean_error"])))
             for shorter, longer in zip(means, means[1:])
             if int(longer["length"]) == 2 * int(shorter["length"]) >= 16]
    return [(length, gain, error) for length, gain, error in gains if gain > 2 * error]


def _title(job: str) -> str:
    dimension, interface, _ = job.split("-")
    return f"a {interface} in {dimension.upper()}"


def _plot_command(layers: list[str]) -> str:
    """A budget that is too small for any answer leaves the panel empty."""
    return "plot " + (", ".join(layers) or "[1:2][1:2] NaN notitle")
