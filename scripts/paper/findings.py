"""Searches for the critical points, and keeps what each method has found in findings/."""

from __future__ import annotations

import math
from pathlib import Path

import permea
import xarray as xr

from files import FINDINGS, is_up_to_date, write_csv
from plan import JOBS, SEARCHES

# The files have the columns and the order of `permea critical --format csv`.
_FIELDS = ("value", "value_error", "systematic_error", "shortest_length", "longest_length",
           "correction_terms", "preferred", "reason")
_ORDER = ("order", "order_confidence", "order_evidence")
_POWER_LAWS = ("phi_v", "phi_m", "phi_h")


def findings_file(search: str) -> Path:
    return FINDINGS / f"{search}.csv"


def run_searches(client: permea.Client) -> None:
    for name, search in SEARCHES.items():
        if not is_up_to_date(findings_file(name)):
            findings = client.critical(JOBS[search.job].model, search.along, search.between,
                                       b=search.held.get("b"), w=search.held.get("w"),
                                       y=search.held.get("y"))
            _write(findings_file(name), findings)


def _write(file: Path, findings: xr.Dataset) -> None:
    held = {weight: findings[weight].item() for weight in "bwy" if weight in findings.coords}
    pairs = [(str(quantity), str(method))
             for quantity in findings.quantity.values for method in findings.estimator.values]
    rows = []
    for quantity, method in sorted(pairs, key=_rank):
        finding = findings.sel(quantity=quantity, estimator=method)
        # A method that does not apply to a quantity has neither a value nor a reason.
        if finding.reason.item() or not math.isnan(finding.value.item()):
            cells = [finding[field].item() for field in (*_FIELDS, *_ORDER)]
            rows.append([*held.values(), quantity, method, *cells])
    write_csv(file, [*held, "quantity", "method", *_FIELDS, *_ORDER], rows)


def _rank(pair: tuple[str, str]) -> tuple[bool, bool, int]:
    """After the critical weights and the crossings come power laws, heights and jumps."""
    quantity, method = pair
    is_power_law = method == "power_law" and quantity in _POWER_LAWS
    place = _POWER_LAWS.index(quantity) if is_power_law else -1
    return quantity.startswith("jump_"), quantity == "height_exponent", place
