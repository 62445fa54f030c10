"""`permea walks`, against walks that are listed and measured here from their definitions."""

import collections
import csv
import io
import itertools
import json
import math
import pathlib
import shlex
import tarfile
from typing import Any, Iterator
from xml.etree import ElementTree

import numpy as np
import pytest
from shell import answer, attempt, refusal
from svg_figure import Figure

Walk = dict[str, Any]
Site = tuple[int, ...]
RELEASE = pathlib.Path(__file__).parents[1] / "release/releases/0.1.0"


def sample(model: str, length: int, tours: int = 300) -> None:
    answer(f"run {model} --length {length} --tours {tours} --seed 1 --threads 1")


def draw(line: str, count: int = 1) -> list[Walk]:
    walks: list[Walk] = answer(f"walks {line} --count {count} --seed 1")
    return walks


@pytest.fixture(autouse=True)
def own_store(tmp_path: pathlib.Path, in_an_empty_folder: None, monkeypatch: Any) -> None:
    monkeypatch.setenv("PERMEA_DATA", str(tmp_path / "store"))


def square_walks(length: int, walk: tuple[Site, ...] = ((0, 0),)) -> Iterator[tuple[Site, ...]]:
    if len(walk) > length:
        yield walk
        return
    x, z = walk[-1]
    for site in ((x + 1, z), (x - 1, z), (x, z + 1), (x, z - 1)):
        if site not in walk:
            yield from square_walks(length, (*walk, site))


def misfit(walks: list[Walk], weights: dict[tuple[Site, ...], float]) -> float:
    """Chi-square over single walks as a normal deviate. It passes 4.3 once in 10^5 times."""
    found = collections.Counter(tuple(tuple(map(round, p)) for p in w["positions"]) for w in walks)
    assert set(found) <= set(weights)
    scale = len(walks) / sum(weights.values())
    chi_square = sum((found[w] - scale * x) ** 2 / (scale * x) for w, x in weights.items())
    spread = 2 / (9 * (len(weights) - 1))
    return float(((chi_square / (len(weights) - 1)) ** (1 / 3) - 1 + spread) / math.sqrt(spread))


@pytest.mark.parametrize("rule", ["clamped", "absolute", "signed", "above"])
def test_each_walk_comes_as_often_as_its_weight_says(rule: str) -> None:
    def weights(w: float) -> dict[tuple[Site, ...], float]:
        exact = {}
        for walk in square_walks(5):
            layers = [z for _, z in walk[1:]]
            end = layers[-1]
            h = {"clamped": max(0, end), "absolute": abs(end)}.get(rule, end)
            if rule != "above" or end >= 0:
                exact[walk] = 0.9 ** sum(z < 0 for z in layers) * w ** layers.count(0) * 1.2**h
        return exact

    answer("enumerate full --length 5")
    walks = draw(f"full -b 0.9 -w 1.4 -y 1.2 --height {rule}", 20000)
    assert misfit(walks, weights(1.4)) < 4.3
    assert misfit(walks, weights(1.55)) > 4.3


@pytest.mark.parametrize(
    "model, point",
    [
        ("full --dimension 3", "-b 0 -w 1.5 -y 1.1"),
        ("localisation --dimension 4 --interface-dimension 1", "-w 3"),
        ("polymer --vary u --fix b=2,k=0.5 --sequence HHP --lattice triangular", "-u 2"),
        ("polymer --vary w,u --lattice honeycomb --wall --ceiling 5", "-w 2 -u 2"),
        ("polymer --vary u --fix w=2,k=2 --walks trails --lattice bcc", "-u 3"),
        ("polymer --vary w --fix u=0 --lattice fcc", "-w 1.2"),
    ],
)
def test_each_walk_is_valid_and_has_its_own_quantities(model: str, point: str) -> None:
    sample(model, 30, tours=50)
    for walk in draw(f"{model} {point}", 30):
        places = np.array(walk["positions"])
        assert len(places) == 31 and not places[0].any()
        distance = np.linalg.norm(places[:, None] - places[None], axis=2)
        assert np.diagonal(distance, 1) == pytest.approx(1)
        apart = np.triu(np.ones_like(distance, dtype=bool), 2)
        same = apart & (distance < 1e-6)
        is_h = np.array([letter == "H" for letter in walk.get("letters", "H" * 31)])
        if "trails" in model:
            middles = np.round(places[1:] + places[:-1], 6) + 0
            assert len(np.unique(middles, axis=0)) == 30
            contacts = same.any(axis=0).sum()
        else:
            assert not same.any()
            touching = apart & (abs(distance - 1) < 1e-6) & is_h[:, None] & is_h[None]
            contacts = touching.sum()
            if "c" in walk:
                assert sorted(walk["contacts"]) == np.argwhere(touching).tolist()
        height = places[:, -1]
        across = places[:, 1:] if "--interface-dimension 1" in model else places[:, -1:]
        truth = {
            "v": np.where(is_h, height < 0, height > 0)[1:].sum(),
            "m": (~across[1:].any(axis=1)).sum(),
            "h": max(0, height[-1]),
            "c": contacts,
            "t": (np.diagonal(distance, 2) < 2 - 1e-6).sum(),
        }
        for weight, quantity in zip("bwyuk", "vmhct"):
            assert (weight in walk) == (quantity in walk)
            assert walk.get(quantity, truth[quantity]) == truth[quantity]
            assert walk.get(weight) != 0 or walk[quantity] == 0
        if "--ceiling 5" in model:
            assert 0 <= height.min() and height.max() <= 3.5


@pytest.mark.parametrize(
    "model, point, length",
    [
        ("pulled-localised --fix y=1.3", "-w 2", 100),
        ("pulled-bisolvent", "-b 2 -y 3.6", 48),
        ("collapse", "-u 2.5", 64),
        ("localisation --method pivot", "-w 1.1", 512),
    ],
)
def test_means_agree_with_the_jobs(model: str, point: str, length: int) -> None:
    """All six comparisons together pass four errors for one seed in 2,500."""
    sample(model, length, tours=4000)
    [truth] = answer(f"query {model} {point}")
    walks = draw(f"{model} {point}", 200)
    assert truth["reliable"] and all(walk["reliable"] for walk in walks)
    for quantity in set("vmhc") & set(walks[0]):
        mean = np.mean([walk[quantity] for walk in walks]) / length
        scatter = math.sqrt(truth[f"variance_{quantity}"] / length / len(walks))
        error = math.hypot(scatter, truth[f"density_{quantity}_error"])
        assert abs(mean - truth[f"density_{quantity}"]) < 4 * error


def test_every_model_of_the_release_has_walks(monkeypatch: Any) -> None:
    with tarfile.open(RELEASE / "stored.tar.gz") as archive:
        archive.extractall("release")
    monkeypatch.setenv("PERMEA_DATA", str(pathlib.Path("release/permea-data").resolve()))
    with open(RELEASE.parents[1] / "scenarios/models.csv") as file:
        models = [row["model"] for row in csv.DictReader(file)]
    assert len(models) == 16
    for model in models:
        [walk] = draw(model)
        assert walk["reliable"] and len(walk["positions"]) == walk["length"] + 1


def test_a_temperature_gives_the_walks_of_its_weights() -> None:
    sample("pulled-localised", 20)
    thermal = draw("pulled-localised -T 2 --energy w=-1 --force 0.5", 5)
    plain = draw(f"pulled-localised -w {math.exp(0.5)!r} -y {math.exp(0.25)!r}", 5)
    assert [walk["positions"] for walk in thermal] == [walk["positions"] for walk in plain]
    assert (thermal[0]["temperature"], thermal[0]["force"]) == (2, 0.5)


def test_the_seed_that_was_drawn_repeats_the_walks_whatever_the_jobs_hold() -> None:
    sample("localisation", 20)
    first = answer("walks localisation -w 1,3 --count 2")
    assert [(walk["walk"], walk["w"]) for walk in first] == [(1, 1), (2, 1), (3, 3), (4, 3)]
    answer("run localisation --length 24 --tours 300 --keep 24")
    seed = first[0]["seed"]
    assert answer(f"walks localisation -w 1,3 --count 2 --length 20 --seed {seed}") == first
    assert len(draw("localisation --length 23")[0]["positions"]) == 24


def test_a_guide_alone_is_enough() -> None:
    answer("learn localisation --length 20 --output guide.permea")
    answer("import guide.permea")
    assert draw("localisation")[0]["length"] == 20


def test_walks_out_of_reach_are_not_called_reliable() -> None:
    sample("collapse", 100, tours=50)
    done = attempt("walks collapse -u 30 --format json")
    [walk] = json.loads(done.stdout)
    assert not walk["reliable"] and walk["reason"] in done.stderr


@pytest.mark.parametrize("lattice", ["square", "fcc", "hypercubic"])
def test_files_hold_the_walks_that_are_printed(lattice: str) -> None:
    model = f"copolymer --lattice {lattice}"
    sample(model, 12)
    walks = draw(f"{model} -b 2 --output walks.csv", 3)
    rows = list(csv.DictReader(io.StringIO(pathlib.Path("walks.csv").read_text())))
    axes = [name for name in rows[0] if name.startswith("x")]
    assert [[float(row[axis]) for axis in axes] for row in rows] == [
        place for walk in walks for place in walk["positions"]
    ]
    assert {row["format_version"] for row in rows} == {"1"}
    printed = attempt(f"walks {model} -b 2 --count 3 --seed 1 --format csv").stdout
    assert printed == pathlib.Path("walks.csv").read_text()

    draw(f"{model} -b 2 --output walks.xyz", 3)
    lines = iter(pathlib.Path("walks.xyz").read_text().splitlines())
    for walk in walks:
        assert next(lines) == "13"
        facts = dict(item.split("=") for item in next(lines).split())
        assert (facts["v"], facts["format_version"]) == (str(walk["v"]), "1")
        atoms = [line.split() for line in itertools.islice(lines, 13)]
        assert "".join(atom[0] for atom in atoms) == "CN" * 6 + "C"
        places = np.array([atom[1:] for atom in atoms], dtype=float)
        assert np.linalg.norm(np.diff(places, axis=0), axis=1) == pytest.approx(1.5, abs=1e-5)
        height = places[:, 1 if lattice == "square" else 2]
        assert height == pytest.approx(1.5 * np.array(walk["positions"])[:, -1], abs=1e-5)
    assert next(lines, None) is None


@pytest.mark.parametrize(
    "model, legend",
    [
        ("full", {"above", "interface", "below", "origin", "endpoint"}),
        ("adsorption --ceiling 2 --lattice cubic", {"wall, ceiling", "interface"}),
        ("hp-protein --sequence HHPH --fix u=9", {"H", "P", "contact"}),
        ("polymer --walks trails --fix u=9", {"revisit"}),
    ],
)
def test_pictures_have_a_legend_and_keep_a_title_as_text(model: str, legend: set[str]) -> None:
    sample(model, 16)
    title = "a_b^c `touch ran` @x \"'"
    draw(f"{model} --output walks.svg --title {shlex.quote(title)}", 2)
    page = ElementTree.parse("walks.svg")
    texts = {"".join(text.itertext()).strip() for text in page.iterfind(".//{*}text")}
    assert texts >= legend | {title}
    assert not pathlib.Path("ran").exists() and pathlib.Path("walks.csv").exists()
    for name, start in {"walks.png": b"\x89PNG", "walks.pdf": b"%PDF"}.items():
        draw(f"{model} --output {name}")
        assert pathlib.Path(name).read_bytes().startswith(start)


def test_headings_tell_close_points_apart_by_the_usual_symbols() -> None:
    sample("pulled-localised", 8)
    figure = Figure("walks pulled-localised --energy w=-1 -T 1,1.0001 --force 0,0.5")
    headings = {f"T={temperature},F={force}" for temperature in (1, 1.0001) for force in (0, 0.5)}
    assert {words.replace(" ", "") for words in figure.words} >= headings


def test_bad_requests_are_refused_with_a_remedy_and_write_nothing() -> None:
    assert "run a job" in refusal("walks localisation")
    sample("polymer --vary w,k --wall --ceiling 0", 8)
    sample("localisation", 8)
    for line, status, words in [
        ("directed --length 8", 2, "use a sampled model"),
        ("localisation --length 9", 1, "run a job of length 9"),
        ("localisation --length 20000", 2, "at most 16384"),
        ("localisation --length 0", 2, "--length"),
        ("localisation --length 4 --length 5", 2, "--length"),
        ("localisation --count 0", 2, "--count"),
        ("localisation --count 1e7", 2, "2500000 walks"),
        ("localisation -w -1", 2, "not a valid weight"),
        ("localisation -y 2", 2, "omits the weight y"),
        ("localisation --energy w=-1", 2, "temperature"),
        ("localisation --height signed", 2, "no height"),
        ("localisation --output walks.txt", 2, ".xyz or .csv"),
        ("localisation --output walks.png --count 37", 2, "room for 36"),
        ("localisation --output walks.xyz --title A", 2, "only a picture"),
        ("localisation --output walks.png -w 1e9", 2, "not a valid weight"),
        ("polymer --vary w,k --wall --ceiling 0 -w 0", 1, "no walk of 8 steps has"),
    ]:
        assert words in refusal(f"walks {line}", status), line
    assert not list(pathlib.Path().glob("*walks*"))
