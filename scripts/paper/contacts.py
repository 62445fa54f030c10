"""Asks the jobs of pivots how <m> grows with the length, at w = 1 and around it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import permea

from files import FIGURES, FINDINGS, is_up_to_date, write_csv
from plan import COLLAPSES, EXPECTED_EXPONENTS, JOBS

GROWTH = FINDINGS / "growth.csv"
COLLAPSE = FIGURES / "collapse.csv"

_COLLAPSED_LENGTHS = 5
_SCALED_WEIGHTS = [tenths / 10 for tenths in range(-15, 11)]


def record_contacts(client: permea.Client) -> None:
    """Writes only the answers that are reliable."""
    if not is_up_to_date(GROWTH):
        write_csv(GROWTH, ["job", "length", "mean", "mean_error"], _growth(client))
    if not is_up_to_date(COLLAPSE):
        header = ["job", "length", "w", "scaled_weight", "scaled_mean", "scaled_mean_error"]
        write_csv(COLLAPSE, header, _collapse(client))


def _growth(client: permea.Client) -> Iterator[Sequence[object]]:
    for job in EXPECTED_EXPONENTS:
        for length in client.model(JOBS[job].model).lengths:
            for _, mean, error in _means(client, job, length, [1]):
                yield job, length, mean, error


def _collapse(client: permea.Client) -> Iterator[Sequence[object]]:
    """Scales by the expected exponent and by w_c = 1, so that nothing in it is fitted."""
    for job in COLLAPSES:
        for length in client.model(JOBS[job].model).lengths[::-2][:_COLLAPSED_LENGTHS]:
            scale = length ** EXPECTED_EXPONENTS[job]
            weights = [math.exp(scaled / scale) for scaled in _SCALED_WEIGHTS]
            for weight, mean, error in _means(client, job, length, weights):
                yield job, length, weight, math.log(weight) * scale, mean / scale, error / scale


def _means(client: permea.Client, job: str, length: int,
           weights: Sequence[float]) -> Iterator[tuple[float, float, float]]:
    answers = client.query(JOBS[job].model, length, w=weights)
    columns = [answers[name].values.tolist()
               for name in ("w", "density_m", "density_m_error", "reliable")]
    for weight, density, error, reliable in zip(*columns):
        if reliable:
            yield weight, length * density, length * error
