"""The order of a transition, its jump and its data collapse, on the solved directed walks."""

from __future__ import annotations

import math
from collections.abc import Iterator

import matplotlib.figure
import numpy as np
import pytest
import xarray as xr

import permea


@pytest.fixture(scope="module")
def client(tmp_path_factory: pytest.TempPathFactory) -> Iterator[permea.Client]:
    with permea.open_store(tmp_path_factory.mktemp("store"), threads=1) as client:
        yield client


@pytest.fixture(scope="module")
def adsorption(client: permea.Client) -> xr.Dataset:
    """The transition is at w = 2, with phi = 1/2."""
    return client.critical("directed", "w", (1.5, 3), b=0, length=512, collapse=True)


def test_adsorption_is_continuous_and_has_no_jump(adsorption: xr.Dataset) -> None:
    assert adsorption.order == "continuous" and adsorption.order_confidence in ("clear", "likely")
    assert adsorption.order_evidence.item()
    assert math.isnan(adsorption.jump_m) and adsorption.jump_m_reason.item()


def test_pulling_off_is_first_order_and_has_the_jump_of_the_limit(client: permea.Client) -> None:
    found = client.critical("directed", "y", (1.1, 3), b=0, w=[4, 5], length=256)
    assert found.order.values.tolist() == ["first-order"] * 2
    for w in (4, 5):
        sides = client.query("directed", b=0, w=w, y=math.sqrt(w - 1) + np.array([-1e-6, 1e-6]))
        line = found.sel(w=w)
        jump = float(sides.density_h.diff("y").item())
        assert float(line.jump_h) == pytest.approx(jump, abs=0.02)
        assert line.jump_h.item() in line.value.sel(quantity="jump_h").values


def test_a_fitted_collapse_scales_the_densities(
    client: permea.Client, adsorption: xr.Dataset
) -> None:
    fit = adsorption.sel(estimator="collapse", quantity=["w_c", "phi"])
    assert (abs(fit.value - [2, 0.5]) < 2 * fit.systematic_error).all()
    assert (fit.systematic_error < 0.1).all()
    w_c, phi = fit.value.values
    assert adsorption.collapse_length.size > 2
    for length in adsorption.collapse_length.values:
        curve = adsorption.sel(collapse_length=length).dropna("collapse_point")
        w = curve.collapse_weight.values
        density = client.query("directed", length, b=0, w=w).density_m
        np.testing.assert_allclose(curve.collapse_unscaled, density, rtol=1e-4)
        np.testing.assert_allclose(curve.collapse_value, density * length ** (1 - phi), rtol=1e-4)
        np.testing.assert_allclose(curve.collapse_x, (w - w_c) * length**phi, atol=1e-9)


def test_what_is_given_is_not_fitted(client: permea.Client) -> None:
    def collapse(**given: float) -> xr.Dataset:
        found = client.critical("directed", "w", (1.5, 3), b=0, length=256, given=given)
        return found.sel(estimator="collapse")

    right, wrong = collapse(w_c=2, phi=0.5), collapse(w_c=2.2, phi=0.5)
    assert right.value.sel(quantity=["w_c", "phi"]).values.tolist() == [2, 0.5]
    assert 2 * right.value.sel(quantity="mismatch") < wrong.value.sel(quantity="mismatch")
    with pytest.raises(permea.InvalidArgumentError, match="w_c"):
        collapse(wc=2)


def test_a_critical_temperature_may_be_given_as_T_c(client: permea.Client) -> None:
    found = client.critical("directed", "T", (1, 2), b=0, energy={"w": -1}, length=128,
                            given={"T_c": 1.44})
    ax = permea.plot_collapse(found, ax=matplotlib.figure.Figure().add_subplot())
    assert ax.get_title().startswith("$T_c$ = 1.44, φ = 0.")


def test_the_plot_calls_the_force_F_as_the_other_figures_do(client: permea.Client) -> None:
    found = client.critical("directed", "force", (0.2, 1.2), b=0, T=1, energy={"w": -1.6},
                            length=128, given={"force_c": 0.68, "phi": 1})
    ax = permea.plot_collapse(found, ax=matplotlib.figure.Figure().add_subplot())
    assert ax.get_title().startswith("$F_c$ = 0.68")


@pytest.mark.parametrize("scaled, x", [(True, "collapse_x"), (False, "collapse_weight")])
def test_the_plot_has_every_curve(adsorption: xr.Dataset, scaled: bool, x: str) -> None:
    figure = matplotlib.figure.Figure()
    ax = permea.plot_collapse(adsorption, scaled=scaled, ax=figure.add_subplot())
    figure.draw_without_rendering()
    lengths = adsorption.collapse_length.values
    assert [line.get_label() for line in ax.lines] == [f"n = {length}" for length in lengths]
    np.testing.assert_array_equal([line.get_xdata() for line in ax.lines], adsorption[x])


def test_a_plot_without_a_collapse_says_why(client: permea.Client) -> None:
    with pytest.raises(permea.InvalidArgumentError, match="collapse=True"):
        permea.plot_collapse(client.critical("directed", "w", (1.5, 3), b=0, length=32))
    with pytest.raises(permea.InvalidArgumentError, match="no collapse: .+"):
        permea.plot_collapse(client.critical("directed", "w", (1.5, 3), length=[8], collapse=True))
