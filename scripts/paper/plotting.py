"""Draws with gnuplot."""

from __future__ import annotations

import subprocess
from collections.abc import Iterable
from pathlib import Path

from files import write_whole

_STYLE = "set encoding utf8; set datafile separator comma; set tics out nomirror scale 0.6"


def data_block(name: str, lines: Iterable[str]) -> str:
    return "\n".join([f"${name} << END", *lines, "END"])


def plot(figure: Path, size: str, panels: list[str]) -> None:
    """The panels begin a multiplot."""
    terminal = f"set terminal pngcairo size {size} font 'DejaVu Sans,11' fontscale 2 linewidth 2"
    script = "\n".join([terminal, _STYLE, *panels, "unset multiplot\n"]).encode()
    write_whole(figure, subprocess.check_output(["gnuplot", "--default-settings"], input=script))
