"""The paper's numbers, each with the way in which ours is found. They are the rows of the table."""

from __future__ import annotations

from dataclasses import dataclass

from estimates import FittedExponent, Found, GrowthExponent, Mean, Source, Sum
from plan import W_SLICES


@dataclass(frozen=True)
class Number:
    label: str
    in_paper: str
    ours: Source


def _localisation(interface: str, in_paper: str, job: str) -> tuple[Number, ...]:
    return (
        Number(f"w_c, {interface}", in_paper, Found(job, "w_c")),
        Number("φ_m there", "", Found(job, "phi_m", "scaling_fit")),
        Number("φ at w = 1", "", GrowthExponent(job)),
    )


NUMBERS = (
    Number("b_c at w = 6", "3.377(6)", Found("w=6", "b_c", "peaks_variance_m")),
    Number("b_c at w = 6", "", Found("w=6", "b_c", "crossings")),
    Number("φ_m at w = 6, b = 3.377", "0.631(4)", FittedExponent(b=3.377)),
    Number("φ_m at w = 6", "", Found("w=6", "phi_m", "crossings")),
    Number("φ_v at w = 6", "1", Found("w=6", "phi_v", "power_law")),
    Number("φ_m, mean over w = 2, 4, 6, 8, 10", "0.512(3)", Mean(W_SLICES, "phi_m", "crossings")),
    # The factors are those of a least-squares line.
    Number("slope of b_c(w) over those w", "0.54",
           Sum({"w=2": -0.1, "w=4": -0.05, "w=8": 0.05, "w=10": 0.1}, "b_c")),
    Number("b_c / w at w = 10", "0.56 as w → ∞", Sum({"w=10": 0.1}, "b_c")),
    Number("w_c at b = 0", "1.7743(35)", Found("b=0", "w_c")),
    Number("φ_m at b = 0", "1/2", Found("b=0", "phi_m", "crossings")),
    Number("y_c at b = 0.5", "1", Found("pulling", "y_c")),
    Number("b_c at w = 0.5", "1", Found("sides", "b_c")),
    Number("slope of b_c(y) from y = 5 to 8", "1/μ = 0.379 as y → ∞",
           Sum({"y=5": -1 / 3, "y=8": 1 / 3}, "b_c")),
    *_localisation("a line in 2 dimensions", "1, approached slowly", "2d-line-pivots"),
    *_localisation("a plane in 3 dimensions", "compatible with 1", "3d-plane-pivots"),
    Number("w_c, a line in 3 dimensions", "compatible with 1", Found("3d-line", "w_c")),
    Number("φ_m there", "", Found("3d-line", "phi_m", "crossings")),
    Number("w_c, the same by pivots", "", Found("3d-line-pivots", "w_c")),
    Number("φ at w = 1", "", GrowthExponent("3d-line-pivots")),
    *_localisation("a plane in 4 dimensions", "compatible with 1", "4d-plane-pivots"),
    Number("w_c, a line in 4 dimensions", "above 1", Found("4d-line", "w_c")),
    Number("φ_m there", "", Found("4d-line", "phi_m", "crossings")),
    Number("φ at w = 1", "", GrowthExponent("4d-line-pivots")),
)
