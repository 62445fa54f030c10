"""Drawn walks: their arrays, their distribution, their pictures and their files."""

from __future__ import annotations

import collections
import math
import pickle
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pytest

import permea
from permea import Model
from programs import PROGRAMS, Server, run
from square_walks import contacts, quantities, square_walks

matplotlib.use("agg")
pytestmark = pytest.mark.filterwarnings("error::permea.PermeaWarning")

# Each has a length and a point.
MODELS: dict[str, tuple[Model, int, dict[str, Any]]] = {
    "full": (Model("full"), 12, {"b": 0.7, "w": 1.5, "y": 1.2}),
    "protein": (Model("hp-protein", sequence="HPHPPHHPHPPH"), 11, {"u": 6}),
    "slit": (Model("adsorption", ceiling=2), 12, {"T": 1, "energy": {"w": -1}}),
    "cubic": (Model("polymer", vary="b,u", lattice="cubic"), 12, {"b": 2, "u": 1.5}),
    "trail": (Model("polymer", vary="u", walks="trails"), 12, {"u": 3}),
    "line": (Model("localisation", dimension=3, interface_dimension=1), 12, {"w": 2}),
    "four": (Model("localisation", dimension=4), 8, {"w": 2}),
}


@pytest.fixture(scope="module")
def server(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Server]:
    with Server(tmp_path_factory.mktemp("store"), "--threads", 1) as server:
        yield server


@pytest.fixture(scope="module")
def client(server: Server) -> Iterator[permea.Client]:
    with permea.connect(server.address) as client:
        for model, length, _ in MODELS.values():
            client.run(model, length, tours=1000, seed=1)
        yield client


@pytest.fixture(autouse=True)
def close_figures() -> Iterator[None]:
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


def draw(client: permea.Client, name: str, count: int = 3) -> permea.Walks:
    model, _, point = MODELS[name]
    return client.walks(model, count=count, seed=5, **point)


def vertices(walk: permea.Walk) -> Any:
    return tuple(map(tuple, walk.positions.round().astype(int).tolist()))


def test_the_arrays_describe_the_same_walks(client: permea.Client) -> None:
    walks = draw(client, "full", 20)
    assert walks.positions.shape == (20, 13, 2) and walks.reliable
    assert (walks.length, walks.seed, walks.weights) == (12, 5, MODELS["full"][2])
    np.testing.assert_array_equal(walks.sides, np.sign(walks.positions[..., -1]))
    v, m, height = np.transpose([quantities(vertices(walk)) for walk in walks])
    assert list(walks.quantities) == ["v", "m", "h"]
    np.testing.assert_array_equal(list(walks.quantities.values()), [v, m, np.maximum(height, 0)])
    np.testing.assert_array_equal(walks[2:4].positions, [walks[2].positions, walks[3].positions])
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(walks)).positions, walks.positions)
    assert repr(walks) == "<20 Walks of full, 12 steps at b = 0.7, w = 1.5, y = 1.2, seed 5>"
    assert "w = 1.0001," in repr(client.walks("full", w=1.0001))


def test_a_seed_gives_the_walks_again(client: permea.Client) -> None:
    first = client.walks("full", count=5)
    assert (client.walks(job=1, count=5, seed=first.seed).positions == first.positions).all()
    assert (client.walks("full", count=5, seed=first.seed + 1).positions != first.positions).any()


def test_only_two_letters_h_make_a_contact(client: permea.Client) -> None:
    walks = draw(client, "protein", 20)
    assert walks.letters == "HPHPPHHPHPPH" and walks.quantities["c"].any()
    for walk in walks:
        expected = {pair for pair in contacts(vertices(walk))
                    if walk.letters[pair[0]] == walk.letters[pair[1]] == "H"}
        assert {tuple(sorted(pair)) for pair in walk.contacts} == expected


def test_walks_at_a_temperature_have_boltzmanns_distribution(client: permea.Client) -> None:
    """Over all 100 walks, Pearson's statistic exceeds 160 with a probability of 1 in 10,000."""
    def chi_squared(temperature: float) -> float:
        v, m, height = np.transpose([quantities(walk) for walk in square_walks(4)])
        weights = np.exp(-(0.3 * v - 0.5 * m - 0.4 * np.maximum(height, 0)) / temperature)
        observed = np.array([seen[walk] for walk in square_walks(4)])
        expected = 6000 * weights / weights.sum()
        return float(((observed - expected) ** 2 / expected).sum())

    walks = client.walks("full", 4, count=6000, seed=1, T=1.2, force=0.4,
                         energy={"b": 0.3, "w": -0.5})
    seen = collections.Counter(map(vertices, walks))
    assert chi_squared(1.2) < 160 < chi_squared(1.6)
    assert walks.weights["w"] == pytest.approx(math.exp(0.5 / 1.2))


@pytest.mark.parametrize(
    "name, legend",
    [
        ("full", {"upper solvent", "lower solvent", "in the interface"}),
        ("protein", {"H", "P", "contact"}),
        ("slit", {"wall", "ceiling", "in the interface"}),
        ("cubic", {"interface", "below it", "contact"}),
        ("trail", {"contact"}),
        ("line", {"interface", "in the interface"}),
        ("four", {"interface", "in the interface"}),
    ],
)
def test_a_picture_shows_the_walk_and_its_setting(
    client: permea.Client, name: str, legend: set[str]
) -> None:
    walks = draw(client, name, 12)
    shown: set[str] = set()
    for walk, ax in zip(walks, walks.plot().axes):
        shown.update(ax.get_legend_handles_labels()[1])
        [chain] = [line for line in ax.lines if line.get_zorder() == 3]
        heights = chain.get_data_3d()[2] if ax.name == "3d" else chain.get_ydata()
        np.testing.assert_array_equal(heights, walk.positions[:, -1])
    assert shown >= legend and ("upper solvent" in shown) == (name == "full")
    walks[0].plot().figure.draw_without_rendering()


@pytest.mark.parametrize("name", MODELS)
def test_xyz_is_the_command_lines(
    client: permea.Client, server: Server, tmp_path: Path, name: str
) -> None:
    model, length, point = MODELS[name]
    weights = ["--energy", "w=-1"] if "energy" in point else []
    weights += [word for x in point if x != "energy" for word in (f"-{x}", str(point[x]))]
    run(PROGRAMS / "permea", "walks", client.model(model).title, *weights, "--length", length,
        "--count", 3, "--seed", 5, "--output", tmp_path / "cli.xyz", "--server", server.address)
    draw(client, name).to_xyz(tmp_path / "python.xyz")
    assert (tmp_path / "python.xyz").read_text() == (tmp_path / "cli.xyz").read_text()


def test_walks_that_may_not_be_typical_come_with_a_warning(client: permea.Client) -> None:
    client.run("collapse", 200, tours=20, seed=1, focus={"u": 1})
    with pytest.warns(permea.PermeaWarning, match="may not be typical") as said:
        walks = client.walks("collapse", u=1000, seed=1)
    assert not walks.reliable and walks.reason in str(said[0].message)
    assert "not reliable" in walks[0].plot().get_title()


def test_bad_arguments_name_their_cause(client: permea.Client, tmp_path: Path) -> None:
    flat, solid = draw(client, "full"), draw(client, "cubic")
    for call, words in [
        (lambda: client.walks("full", w=[1, 2]), "one number"),
        (lambda: client.walks("full", count=0), "count=0"),
        (lambda: client.walks("full", 0), "length=0"),
        (lambda: flat.to_xyz(tmp_path / "walks.png"), r"\.xyz"),
        (lambda: flat.plot(flat[0].plot()), "3, not 1"),
        (lambda: solid[0].plot(flat[0].plot()), "with projection"),
        (lambda: draw(client, "full", 50).plot(), r"walks\[:4\]"),
    ]:
        with pytest.raises(permea.InvalidArgumentError, match=words):
            call()


def test_only_a_plot_needs_matplotlib(server: Server, client: permea.Client) -> None:
    program = f"""
import sys
sys.modules["matplotlib"] = None
import permea
walks = permea.connect({server.address!r}).walks("full")
try:
    walks.plot()
except ImportError as error:
    print(error)
"""
    package = Path(permea.__file__).parents[1]
    assert "need matplotlib" in run(sys.executable, "-c", program, cwd=package)
