"""The figures that one `permea` command draws, each with its data beside it."""

from __future__ import annotations

import subprocess
from pathlib import Path

from permea import Model

from files import FIGURES, STORE, is_up_to_date
from plan import JOBS, LOCALISATIONS, Budget

# The three-parameter diagram is cut at these values of y.
PLANES = (1, 2, 4, 6)


def draw_figures(program: Path, budget: Budget) -> list[Path]:
    """Returns the figures that could not be drawn. Too few samples for one stop no other."""
    missing = []
    for name, (command, job, flags) in _commands(budget).items():
        file = FIGURES / f"{name}.png"
        if not is_up_to_date(file):
            file.unlink(missing_ok=True)
            if not draw(program, file, [command, *_model_words(JOBS[job].model), *flags.split()]):
                missing.append(file)
    return missing


def draw(program: Path, file: Path, words: list[str]) -> bool:
    """Returns whether the command has succeeded. If it has not, it has printed the reason."""
    line = [str(program), *words, "--output", str(file), "--data", str(STORE)]
    # After Ctrl-C this lets the command end in good order, where subprocess.run() would kill it.
    with subprocess.Popen(line, stdout=subprocess.DEVNULL) as process:
        return process.wait() == 0


def _commands(budget: Budget) -> dict[str, tuple[str, str, str]]:
    """Gives the command, the job and the flags of each figure."""
    points = budget.diagram_points
    to_3, to_5 = f"0:3:{points}", f"0.25:5:{points}"
    commands = {
        name: ("diagram", name, f"{axes} --boundaries")
        for name, axes in [
            ("pulled-bisolvent", f"-b {to_3} -y {to_5}"),
            ("pulled-localised", f"-w {to_5} -y {to_5}"),
            ("localised-bisolvent", f"-b {to_3} -w {to_5}"),
        ]
    }
    for name, job, flags in [
        ("pulled-bisolvent-boundary", "pulled-bisolvent", "-b 1:4.5 -y 2:8:7 --boundaries"),
        ("pulled-localised-boundary", "pulled-localised", "-w 1.5:8 -y 2:6:5 --boundaries"),
        ("exponents", "w=6", "-b 3.2:3.6"),
        ("extrapolation", "w=6", "-b 2.9:3.7 --figure extrapolation"),
        ("scaling", "w=6", "-b 2.9:3.7 --figure scaling"),
        ("adsorption", "b=0", "-w 1.65:2.1 --figure extrapolation"),
    ]:
        commands[name] = "critical", job, flags
    lengths = ",".join(str(budget.long_length // divisor) for divisor in (8, 4, 2, 1))
    for name in LOCALISATIONS:
        low, high = JOBS[name].focus["w"]
        flags = f"-w {low}:{high} --length {lengths} --quantity density_m,variance_m,gamma"
        commands[name] = "curves", name, flags
    for y in PLANES:
        flags = f"-b 0:4:{points} -w 0.25:8:{points} -y {y} --boundaries"
        commands[f"full-y{y}"] = "diagram", "full", flags
    return commands


def _model_words(model: Model) -> list[str]:
    flags = {
        "--fix": ",".join(f"{weight}={value}" for weight, value in model.fixed.items()),
        "--dimension": model.dimension,
        "--interface-dimension": model.interface_dimension,
    }
    return [model.name, *(f"{flag}={value}" for flag, value in flags.items() if value)]
