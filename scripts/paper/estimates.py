"""The ways in which one of our numbers follows from the findings or from a figure's data."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Protocol

from contacts import GROWTH
from files import FIGURES, read_csv
from findings import findings_file
from plan import SEARCHES

# In the place of a method, this stands for the one that the analysis prefers.
PREFERRED = "preferred"


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float
    systematic_error: float | None
    method: str

    @property
    def whole_error(self) -> float:
        return math.hypot(self.error, self.systematic_error or 0)


class Source(Protocol):
    def estimate(self) -> Estimate | None:
        """Returns None if the data give no number."""

    def jobs(self) -> set[str]:
        """Names the jobs on which the number rests."""


@dataclass(frozen=True)
class Found:
    """What one method has found in one search."""

    search: str
    quantity: str
    method: str = PREFERRED

    def estimate(self) -> Estimate | None:
        for row in read_csv(findings_file(self.search)):
            is_preferred = self.method == PREFERRED and row["preferred"] == "true"
            has_method = is_preferred or row["method"] == self.method
            if has_method and row["quantity"] == self.quantity and row["value"]:
                return Estimate(float(row["value"]), float(row["value_error"]),
                                float(row["systematic_error"]), row["method"])
        return None

    def jobs(self) -> set[str]:
        return {SEARCHES[self.search].job}


@dataclass(frozen=True)
class Sum:
    """The sum of the preferred estimates of several searches, each times its factor."""

    factors: dict[str, float]
    quantity: str

    def estimate(self) -> Estimate | None:
        terms = [(factor, found) for search, factor in self.factors.items()
                 if (found := Found(search, self.quantity).estimate())]
        return _add(terms, PREFERRED) if len(terms) == len(self.factors) else None

    def jobs(self) -> set[str]:
        return {SEARCHES[search].job for search in self.factors}


@dataclass(frozen=True)
class Mean:
    """The mean over the searches that have an estimate, weighted by their whole errors."""

    searches: tuple[str, ...]
    quantity: str
    method: str

    def estimate(self) -> Estimate | None:
        terms = [(found.whole_error ** -2, found) for search in self.searches
                 if (found := Found(search, self.quantity, self.method).estimate())]
        if not terms:
            return None
        total = sum(weight for weight, _ in terms)
        return _add([(weight / total, found) for weight, found in terms],
                    f"{self.method} in {len(terms)} of {len(self.searches)}")

    def jobs(self) -> set[str]:
        return {SEARCHES[search].job for search in self.searches}


@dataclass(frozen=True)
class FittedExponent:
    """φ_m of a plain power law at w = 6, interpolated on the curve in the figure of exponents."""

    b: float

    def estimate(self) -> Estimate | None:
        if not (FIGURES / "exponents.png").exists():
            return None
        curve = [(float(row["x"]), float(row["value"]), float(row["value_error"]))
                 for row in read_csv(FIGURES / "exponents.csv")
                 if row["series"] == "phi_m fitted" and row["value"]]
        for (left, left_value, _), (right, right_value, error) in zip(curve, curve[1:]):
            if left <= self.b < right:
                slope = (right_value - left_value) / (right - left)
                return Estimate(left_value + slope * (self.b - left), error, None, "no corrections")
        return None

    def jobs(self) -> set[str]:
        return {"w=6"}


@dataclass(frozen=True)
class GrowthExponent:
    """The φ of <m> = c + A n^φ at w = 1, which may be negative, from three lengths of a job.

    They are N, N/8 and N/64, for the longest length N. The systematic error is the change when all
    are divided by 4.
    """

    job: str

    def estimate(self) -> Estimate | None:
        means = {int(row["length"]): (float(row["mean"]), float(row["mean_error"]))
                 for row in read_csv(GROWTH) if row["job"] == self.job}
        longest = max(means, default=0)
        found, shorter = _growth_exponent(means, longest), _growth_exponent(means, longest // 4)
        if not found or not shorter:
            return None
        return Estimate(*found, abs(found[0] - shorter[0]), f"growth to n = {longest}")

    def jobs(self) -> set[str]:
        return {self.job}


def _growth_exponent(means: dict[int, tuple[float, float]],
                     longest: int) -> tuple[float, float] | None:
    """Returns φ and its error. The lengths of a job of pivots are independent."""
    lengths = longest // 64, longest // 8, longest
    if not all(length in means for length in lengths):
        return None
    (low, low_error), (middle, middle_error), (high, high_error) = (means[n] for n in lengths)
    first, second = middle - low, high - middle
    if min(first, second) <= 0:
        return None
    error = math.hypot(low_error / first, middle_error * (1 / first + 1 / second),
                       high_error / second)
    return math.log(second / first, 8), error / math.log(8)


def _add(terms: list[tuple[float, Estimate]], method: str) -> Estimate:
    """The noise of the terms is taken to be independent, but their systematic errors are not."""
    return Estimate(
        sum(factor * term.value for factor, term in terms),
        math.hypot(*(factor * term.error for factor, term in terms)),
        sum(abs(factor) * (term.systematic_error or 0) for factor, term in terms),
        method,
    )
