"""The table of the paper's numbers beside ours, in Markdown."""

from __future__ import annotations

import math

from estimates import Estimate
from plan import Budget
from published import NUMBERS


def tabulate(cpu_seconds: dict[str, float], budget: Budget, version: str) -> str:
    lines = [
        "| quantity | paper | Permea ± statistical ± systematic | method | CPU s |",
        "|---|---|---|---|---|",
    ]
    for number in NUMBERS:
        estimate = number.ours.estimate()
        ours, method = (_with_errors(estimate), estimate.method) if estimate else ("no number", "")
        cost = sum(cpu_seconds[job] for job in number.ours.jobs())
        lines.append(f"| {number.label} | {number.in_paper} | {ours} | {method} | {cost:.0f} |")
    summary = (
        f"{version}, budget {budget.name}: {len(cpu_seconds)} jobs, those of flatPERM to "
        f"n = {budget.short_length} and {budget.long_length}, "
        f"{sum(cpu_seconds.values()):.0f} CPU seconds in all."
    )
    return "\n".join([*lines, "", summary, ""])


def _with_errors(estimate: Estimate) -> str:
    """Rounds all parts to the second digit of the whole error."""
    error = estimate.whole_error + 1e-9  # An error of zero has no logarithm.
    decimals = 1 if error >= 1 else 2 + int(-math.log10(error))
    parts = estimate.value, estimate.error, estimate.systematic_error
    return " ± ".join(f"{part:.{decimals}f}" for part in parts if part is not None)
