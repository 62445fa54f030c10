"""Prints the table of docs/walks.md that compares means over drawn walks with those of a query.

Usage: agreement.py PERMEA DIRECTORY. It runs its jobs in that directory, unless they are there.
"""

import json
import math
import statistics
import subprocess
import sys
from typing import Any

LENGTH = 128
WALKS = 400
JOBS = {
    "full": "--tours 40000",
    "collapse": "--tours 60000 --focus u=2.5:4",
    "collapse --lattice cubic": "--tours 30000 --focus u=1.6:2",
}
POINTS = [
    ("above", "full", "-b 0.5", "m"),
    ("below", "full", "-b 1.1", "v"),
    ("localised", "full", "-b 0.5 -w 3", "m"),
    ("ballistic", "full", "-y 2", "h"),
    ("first order, below and ballistic", "full", "-b 2 -y 3.55", "v"),
    ("first order, localised and ballistic", "full", "-b 0 -w 3 -y 1.8", "m"),
    ("collapsed", "collapse", "-u 2.5", "c"),
    ("collapsed", "collapse --lattice cubic", "-u 1.6", "c"),
    ("dense", "collapse", "-u 3.2", "c"),
]


def permea(line: str) -> Any:
    words = [sys.argv[1], *line.split(), "--data", sys.argv[2], "--format", "json"]
    return json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)


def main() -> None:
    if not permea("jobs"):
        for model, budget in JOBS.items():
            permea(f"run {model} --length {LENGTH} --keep {LENGTH} --seed 1 {budget}")
    print("| phase | point | quantity | query | walks | its spread: query | walks | reliable |")
    print("|---|---|---|---|---|---|---|---|")
    for phase, model, point, name in POINTS:
        [truth] = permea(f"query {model} {point}")
        walks = permea(f"walks {model} {point} --count {WALKS} --seed 1")
        values = [walk[name] for walk in walks]
        spread = statistics.stdev(values)
        print(
            f"| {phase} | `{model} {point}` | {name}"
            f" | {LENGTH * truth[f'density_{name}']:.2f}"
            f" ± {LENGTH * truth[f'density_{name}_error']:.2f}"
            f" | {statistics.mean(values):.2f} ± {spread / math.sqrt(WALKS):.2f}"
            f" | {math.sqrt(LENGTH * truth[f'variance_{name}']):.1f} | {spread:.1f}"
            f" | {'yes' if walks[0]['reliable'] else 'no'} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
