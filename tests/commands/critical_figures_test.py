"""The order, the data collapse and the figures of `permea critical`, on exactly solved walks."""

import math
import os
import re

import pytest

from mock_server import MockServer
from permea._api import message
from shell import answer, attempt, refusal
from svg_figure import Figure

ADSORPTION = "critical directed -b 0 -w 1.5:3 --length 256"
PULL_OFF = "critical directed -b 0 -w 5 -y 1.2:3 --length 256"


def whole_error(row):
    return math.hypot(row["value_error"], row["systematic_error"])


def preferred(rows):
    [row] = [row for row in rows if row["preferred"]]
    return row


@pytest.mark.parametrize("line, order", [(ADSORPTION, "continuous"), (PULL_OFF, "first-order")])
def test_the_order_is_in_every_format(line, order):
    [(verdict, confidence, evidence)] = {
        (row["order"], row["order_confidence"], row["order_evidence"]) for row in answer(line)}
    assert verdict == order and evidence
    assert attempt(line).stdout.endswith(f"\n\nOrder: {order} ({confidence}). {evidence}\n")


def rows_of_table(line):
    """Returns the quantity and the method in each row of the table that a command prints."""
    header, *rows = attempt(line).stdout.split("\n\n")[0].replace(" *", "").splitlines()
    first = header.split().index("quantity")
    return [tuple(row.split()[first:first + 2]) for row in rows]


@pytest.mark.parametrize("line", [ADSORPTION, PULL_OFF])
def test_a_table_has_the_findings_without_a_number_only_on_request(line):
    findings = {(row["quantity"], row["method"]): row["value"] for row in answer(line)}
    with_number = [names for names, value in findings.items() if value is not None]
    assert rows_of_table(line) == with_number
    assert f"why {len(findings) - len(with_number)} findings have no number" in attempt(line).stdout
    assert rows_of_table(f"{line} --all") == list(findings)
    assert "--all" not in attempt(f"{line} --all").stdout


def test_a_table_without_a_critical_weight_has_every_reason():
    line = "critical directed -b 0 -w 0.5:1.5 --length 256"
    assert rows_of_table(line) == [(row["quantity"], row["method"]) for row in answer(line)]


def test_the_critical_weight_is_in_the_legend_with_its_band():
    figure = Figure(ADSORPTION)
    found = preferred(figure.printed)
    assert {"local exponent", "fit", "limit ± whole error", "wc ± whole error"} <= {
        re.sub(r"^\(.\) +", "", words) for words in figure.words}
    assert any(re.fullmatch(r"wc = [12]\.\d+\(\d+\)", words) for words in figure.words)
    ends = [found["value"] + sign * whole_error(found) for sign in (-1, 1)]
    assert [float(row["x"]) for row in figure.series("w_c band")] == pytest.approx(2 * ends)


def test_a_first_order_transition_is_drawn_as_an_extrapolation():
    figure = Figure(PULL_OFF)
    [limit] = figure.series("y_c density_crossings limit")
    assert float(limit["value"]) == pytest.approx(2, abs=0.01)
    # The pulled walk has the slope (y^2 - 1) / (y^2 + 1).
    [jump] = figure.series("jump_h phase_densities limit")
    assert float(jump["value"]) == pytest.approx(0.6, abs=0.03)
    assert {"density crossings", "Δ⟨h⟩/n"} <= set(figure.words)
    drawn = sorted({row["panel"] for row in figure.data})
    assert [words[1] for words in figure.words if re.match(r"\(.\)", words)] == drawn


def test_the_critical_temperature():
    figure = Figure("critical directed -b 0 -T 1:2.2 --energy w=-1 --length 256")
    found = preferred(figure.printed)
    assert found["quantity"] == "temperature_c"
    assert found["value"] == pytest.approx(1 / math.log(2), abs=3 * whole_error(found))
    assert any(words.startswith("Tc = 1.4") for words in figure.words)
    assert any("energy(w) = −1" in words for words in figure.words)


@pytest.mark.parametrize("swapped", [False, True])
def test_a_boundary_in_the_plane_of_force_and_temperature(swapped):
    line = "critical directed -b 0 -T 0.9,0.5,0.7 --force 0.05:1 --energy w=-1 --length 256"
    figure = Figure(f"{line} --boundaries" + " --swap-axes" * swapped)

    def critical_force(temperature):
        return temperature / 2 * math.log(math.exp(1 / temperature) - 1)

    points = figure.series("force_c")
    assert [float(point["x"]) for point in points] == [0.5, 0.7, 0.9]
    for point in points:
        assert float(point["value"]) == pytest.approx(critical_force(float(point["x"])), abs=0.01)
    assert {"critical line", "± whole error", "first-order", "directed walks, first-order"} <= set(
        figure.words)
    for name, side in ("localised", -1), ("ballistic", 1):
        temperature, force = figure.place_of(name)[::-1 if swapped else 1]
        assert side * (force - critical_force(temperature)) > 0.05
    if not swapped:
        assert attempt(line).stdout.count("first-order (") == 3
        assert "ballistic" not in Figure(f"{line} --no-phases").words


def test_a_collapse_with_given_parameters_is_scaled_by_them():
    figure = Figure(f"{ADSORPTION} --given w_c=2,phi=0.5")
    found = {row["quantity"]: row for row in figure.printed if row["method"] == "collapse"}
    assert [(found[name]["value"], whole_error(found[name])) for name in ("w_c", "phi")] == [
        (2, 0), (0.5, 0)]
    assert {"wc = 2, given", "φ = 0.5, given", "(w − wc) nφ", "⟨m⟩/nφ"} <= set(figure.words)
    before, after = figure.series("density_m"), figure.series("density_m scaled")
    assert len(before) == len(after) > 20
    for plain, scaled in zip(before, after):
        root = math.sqrt(int(plain["length"]))
        assert float(scaled["x"]) == pytest.approx((float(plain["x"]) - 2) * root, abs=1e-9)
        assert float(scaled["value"]) == pytest.approx(float(plain["value"]) * root)
    table = attempt(f"{ADSORPTION} --given phi=0.5").stdout
    assert re.search(r"phi +collapse +0\.5 +0 +0\b", table)


def test_a_collapse_is_asked_for_in_three_ways():
    line = "critical directed -b 0 -T 1:2.2 --energy w=-1 --length 256"
    for flags in "--collapse", "--figure collapse", "--given T_c=1.4427":
        assert any(words.startswith("mismatch ") for words in Figure(f"{line} {flags}").words)
    assert not Figure(f"{line} --collapse --figure exponents").series("mismatch")
    traced = answer("critical directed -b 0,0.5 -w 1.2:3 --length 128 --collapse")
    assert [row["b"] for row in traced if row["quantity"] == "mismatch"] == [0, 0.5]


@pytest.mark.parametrize("flags, cause", [
    ("--given phi=0.5,phi=0.6", "twice"),
    ("--given phi=half", "half"),
    ("--given psi=1", "psi"),
    ("--energy y=1", "temperature"),
    ("--x-label text", "--output"),
    ("--swap-axes --output f.png", "traced"),
    ("--no-phases --output f.png", "traced"),
])
def test_what_has_no_meaning_is_refused(flags, cause):
    assert cause in refusal(f"{ADSORPTION} {flags}", 2)
    assert os.listdir() == []


def test_an_old_server_has_no_order_and_no_collapse():
    with MockServer() as server:
        line = f"critical full -b 1 -w 1:3 --server {server.address}"
        [row] = answer(line)
        assert [row["order"], row["order_confidence"], row["order_evidence"]] == [None] * 3
        assert "Order" not in attempt(line).stdout
        assert "too old" in refusal(f"{line} --collapse")
        assert "too old" in refusal(f"curves full -T 1:2 --energy w=-1 --server {server.address}")


class ServerWithoutPoints(MockServer):
    """Its lines have every order in turn, and then no critical weight."""

    def FindCriticalPoints(self, request):
        orders = ["continuous", "undecided", "first-order", "undecided"]
        for index, _ in enumerate(request.across.values or [None]):
            outcome = {"estimate": {"value": 2, "systematic_error": 0.1}} if index < 3 else {
                "reason": "none"}
            yield message("FindCriticalPointsResponse", lengths=[8], order_parameter="m",
                          order={"verdict": orders[index]},
                          findings=[{"quantity": "w_c", "method": "either_order", **outcome}])


def test_findings_without_points_are_printed_and_their_orders_told_apart():
    with ServerWithoutPoints() as server:
        line = f"critical full -w 1:3 --server {server.address}"
        figure = Figure(f"{line} -b 0:3:4 --no-phases")
        assert [row["value"] for row in figure.printed] == [2, 2, 2, None]
        assert {"continuous", "order undecided", "first-order"} <= set(figure.words)
        for kind in "exponents", "extrapolation", "scaling":
            assert "would be empty" in refusal(f"{line} --figure {kind} --output empty.svg")
