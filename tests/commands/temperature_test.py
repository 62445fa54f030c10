"""Temperature and force through the command line, against sums over every walk."""

from __future__ import annotations

import collections
import itertools
import math
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from shell import answer, attempt, refusal

Site = tuple[int, ...]
# The number of walks with each tuple of the quantities that go with the letters of WEIGHTS.
Census = collections.Counter[tuple[int, ...]]

WEIGHTS = "bwyuka"
FIELDS = ("energy", "specific_heat", "entropy")
LOCALISED = "pulled-localised --energy w=-1"


def self_avoiding(dimension: int, length: int) -> Iterator[list[Site]]:
    if length == 0:
        yield [(0,) * dimension]
        return
    for walk in self_avoiding(dimension, length - 1):
        for axis, sign in itertools.product(range(dimension), (1, -1)):
            site = tuple(x + sign * (i == axis) for i, x in enumerate(walk[-1]))
            if site not in walk:
                yield [*walk, site]


def directed(length: int) -> Iterator[list[Site]]:
    for steps in itertools.product((1, -1), repeat=length):
        if sum(steps) >= 0:
            yield list(enumerate(itertools.accumulate(steps, initial=0)))


def census(walks: Iterator[list[Site]], height: str = "clamped", wall: bool = False) -> Census:
    counts: Census = collections.Counter()
    for walk in walks:
        layers = [site[-1] for site in walk[1:]]
        if wall and min(layers) < 0:
            continue
        end = {"clamped": max(0, layers[-1]), "absolute": abs(layers[-1]), "signed": layers[-1]}
        contacts = sum(math.dist(p, q) == 1 for i, p in enumerate(walk) for q in walk[i + 2:])
        turns = sum(math.dist(p, q) < 2 for p, q in zip(walk, walk[2:]))
        below, level = sum(z < 0 for z in layers), layers.count(0)
        counts[below, level, end[height], contacts, turns, len(layers) - below - level] += 1
    return counts


def truth(counts: Census, row: dict[str, Any], energies: dict[str, float],
          plain: dict[str, float]) -> list[float]:
    """The three fields from their definitions, at the row's temperature and force."""
    temperature, length = row["temperature"], row["length"]
    terms = []
    for quantities, count in counts.items():
        amount = dict(zip(WEIGHTS, quantities))
        energy = sum(energies[name] * amount[name] for name in energies)
        energy -= row["force"] * amount["y"]
        weight = count * math.prod(plain[name] ** amount[name] for name in plain)
        terms.append((energy, weight * math.exp(-energy / temperature)))
    z = math.fsum(weight for _, weight in terms)
    mean = math.fsum(energy * weight for energy, weight in terms) / z
    variance = math.fsum((energy - mean) ** 2 * weight for energy, weight in terms) / z
    return [total / length
            for total in (mean, variance / temperature**2, math.log(z) + mean / temperature)]


def expect_truth(query: str, counts: Census, energies: dict[str, float],
                 plain: dict[str, float]) -> None:
    flags = "".join(f" --energy {name}={energy}" for name, energy in energies.items())
    rows = answer(f"query {query}{flags}")
    assert rows
    for row in rows:
        expected = truth(counts, row, energies, plain)
        assert [row[field] for field in FIELDS] == pytest.approx(expected, rel=1e-8, abs=1e-11)
        assert [row[field + "_error"] for field in FIELDS] == [0, 0, 0]


@pytest.mark.parametrize("height", ["clamped", "absolute", "signed"])
def test_the_fields_are_those_of_their_definitions(height: str) -> None:
    answer("enumerate full --length 8")
    counts = census(self_avoiding(2, 8), height)
    query = f"full --height {height} -T 0.2:5:9:log --force -1.5:2:12"
    expect_truth(query, counts, {"b": 0.3, "w": -1}, {})
    expect_truth(query + " -b 0", counts, {"w": -1}, {"b": 0})
    expect_truth(query + " -w 3", counts, {}, {"w": 3})
    expect_truth(f"full --height {height} -T 0.7 -y 2", counts, {"b": -2}, {"y": 2})


def test_random_energies_of_a_polymer_in_space() -> None:
    model = "polymer --vary w,u,k --fix y=1.3 --lattice cubic --wall"
    answer(f"enumerate {model} --length 6")
    counts = census(self_avoiding(3, 6), wall=True)
    draw = random.Random(1)
    for _ in range(5):
        energies = {name: draw.uniform(-2, 2) for name in draw.sample("wuk", draw.randint(1, 3))}
        expect_truth(f"{model} -T 0.2:20:5:log", counts, energies, {"y": 1.3})


def test_a_fixed_weight_takes_the_energy_that_gives_it() -> None:
    model = f"full --fix w={math.exp(0.5)},y={math.exp(0.25)}"
    answer(f"enumerate {model} --length 8")
    expect_truth(f"{model} -T 2 --force 0.5", census(self_avoiding(2, 8)), {"b": 1, "w": -1}, {})
    assert "only at T = " in refusal(f"query {model} -T 2,3 --energy w=-1", 2)
    assert "at no temperature" in refusal(f"query {model} -T 2 --force -1", 2)


def test_directed_walks_take_an_energy_above_the_interface() -> None:
    counts = census(directed(11))
    query = "directed --length 11 -T 0.3,1,4 --force -1,0,1"
    expect_truth(query, counts, {"a": 0.4, "b": -0.2, "w": -1}, {})
    expect_truth(query + " -a 2", counts, {"w": -1}, {"a": 2})


def test_a_long_walk_under_a_force_is_a_chain_of_free_steps() -> None:
    for row in answer("query directed --length inf -T 0.5,2 --force 0.3,1"):
        x = row["force"] / row["temperature"]
        assert row["energy"] == pytest.approx(-row["force"] * math.tanh(x))
        assert row["specific_heat"] == pytest.approx((x / math.cosh(x)) ** 2)
        assert row["entropy"] == pytest.approx(math.log(2 * math.cosh(x)) - x * math.tanh(x))


@pytest.mark.parametrize("length", ["24", "inf"])
def test_the_specific_heat_is_the_slope_of_the_energy_and_of_the_entropy(length: str) -> None:
    model = "directed" if length == "inf" else "full"
    if model == "full":
        answer("run full --length 24 --tours 500 --seed 1 --threads 1")
    cold, middle, warm = answer(f"query {model} --length {length} --energy w=-1,b=0.2 --force 0.3 "
                                "-T 0.7999,0.8,0.8001")
    heat = pytest.approx(middle["specific_heat"], rel=1e-5)
    assert middle["specific_heat"] > 0.1
    assert (warm["energy"] - cold["energy"]) / 2e-4 == heat
    assert 0.8 * (warm["entropy"] - cold["entropy"]) / 2e-4 == heat


def test_a_grid_of_several_blocks_has_the_answers_of_its_single_points() -> None:
    answer("run full --length 24 --tours 500 --seed 1 --threads 1")
    query = "query full --energy w=-1 --quantity energy,entropy,density_h"
    rows = answer(f"{query} -b 0.5,2 --force 0:2:130 -T 0.5:3:130")
    keys = [(row["b"], row["force"], row["temperature"]) for row in rows]
    assert keys == sorted(set(keys)) and len(keys) == 2 * 130 * 130
    for row in rows[::4100] + rows[32767:32769]:
        (single,) = answer(f"{query} -b {row['b']} --force {row['force']} -T {row['temperature']}")
        assert single == pytest.approx(row, rel=5e-3)
        assert single["entropy"] == pytest.approx(row["entropy"], rel=1e-8)


def test_with_one_energy_the_errors_are_those_of_its_quantity() -> None:
    answer("run localised-bisolvent --length 64 --tours 500 --seed 1 --threads 1")
    # At the lowest temperatures, unseen walks set the errors.
    for row in answer("query localised-bisolvent --energy b=2 -T 0.15:3:12:log"):
        assert row["energy_error"] == pytest.approx(2 * row["density_v_error"], rel=1e-5)
        heat_error = row["variance_v_error"] * (2 / row["temperature"]) ** 2
        assert row["specific_heat_error"] == pytest.approx(heat_error, rel=1e-5)
        assert row["force"] == 0 and heat_error > 0


def test_pivots_have_no_entropy() -> None:
    model = "localisation --method pivot"
    answer(f"run {model} --length 64 --tours 500 --seed 1 --threads 1 --energy w=-1 -T 10:100")
    (row,) = answer(f"query {model} --energy w=-1 -T 20")
    assert row["energy"] == -row["density_m"] and row["specific_heat_error"] > 0
    assert row["entropy"] is None and row["entropy_error"] is None


@pytest.mark.parametrize("flags, message", [
    ("--energy w=-1 -T 1,0", "T = 0 is not a valid temperature"),
    ("--energy w=-1 -T 1,nan,2", "T = nan is not a valid temperature"),
    ("--energy w=-1 -T inf", "T = inf is not a valid temperature"),
    ("--force 1,nan,2 -T 1", "a force must be a finite number"),
    ("--energy w=inf -T 1", "the energy of w is inf"),
    ("--energy w=-1 -w 2 -T 1", "w is given, and so is its energy"),
    ("--force 1 -y 2 -T 1", "y is given, and so is the force"),
    ("--energy y=-1 -T 1", "give a force instead"),
    ("--energy b=-1 -T 1", "omits the weight b"),
    ("--energy m=-1 -T 1", 'among the energies, there is no weight "m"'),
    ("--energy a=-1 -T 1", "only directed walks"),
    ("--energy w=-1 -T 0.01:1:9", "w larger than 1e6; use a temperature of at least 0.0724"),
    ("--force -3:2:6 -T 0.1,1", "y smaller than 1e-6; use a temperature of at least 0.218"),
    ("--energy w=-1", "without a temperature"),
    ("--force 1", "without a temperature"),
    ("-T 1", "a temperature alone changes no weight"),
    ("-w 2 --quantity entropy", "give -T with --energy or --force"),
])
def test_what_makes_no_weight_is_refused(flags: str, message: str) -> None:
    answer("enumerate pulled-localised --length 4")
    assert message in refusal(f"query pulled-localised {flags}", 2)


def test_a_focus_becomes_the_box_of_weights_that_it_spans() -> None:
    work = "--length 8 --seed 1 --threads 1"
    answer(f"learn {LOCALISED} {work} --focus T=0.5:2,force=-1:3 --output guide.permea")
    box = f"--focus w={math.exp(0.5)}:{math.exp(2)},y={math.exp(-2)}:{math.exp(6)}"
    # A guide serves only the focus that it was learned for.
    shard = "shard --guide guide.permea --stream 1 --tours 100 --output shard.permea"
    answer(f"{shard} {box}")
    answer(f"{shard} --energy w=-1 -T 0.5:2 --force -1:3")
    answer(f"{shard} --energy w=-1 --focus temperature=0.5:2,F=-1:3")
    assert "another" in refusal(f"{shard} --energy w=-1 -T 0.5:2 --force 0:3", 2)


@pytest.mark.parametrize("flags, message", [
    ("--energy w=-1", "without a temperature"),
    ("--focus force=0:1", "without a temperature"),
    ("-T 1:2", "a temperature alone"),
    ("--energy w=-1 -T 2:1", "lower end first"),
    ("--energy w=-1 -T 0:1", "not a valid temperature"),
    ("--energy w=-1 -T 1:2 --focus T=1:3", "two ranges"),
    ("--energy w=-1 -T 1:2 --focus w=1:3", "so is its energy"),
    ("-w 3", "--fix w=3"),
    ("-y 1:4:7", "--focus y=1:4"),
])
def test_a_job_refuses_what_is_no_focus(flags: str, message: str) -> None:
    assert message in refusal(f"run pulled-localised --length 8 --tours 100 {flags}", 2)


def test_a_points_file_gives_temperatures_and_forces() -> None:
    answer("enumerate pulled-localised --length 8")
    expected = answer(f"query {LOCALISED} -T 1,2 --force -0.5")
    for text, flags in [("T,force\n1,-0.5\n2,-0.5\n", ""), ("Force\n-0.5\n", "-T 1,2"),
                        ("t;Temperature\n7;1\n8;2\n", "--force -0.5")]:
        Path("points.csv").write_text(text)
        assert answer(f"query {LOCALISED} --points points.csv {flags}") == expected
    Path("points.csv").write_text("w,T,force\n2,1,0.5\n")
    assert answer("query pulled-localised --points points.csv")[0]["y"] == math.exp(0.5)
    assert "so is its energy" in refusal(f"query {LOCALISED} --points points.csv", 2)


def test_the_line_at_fault_is_named_before_any_answer() -> None:
    answer("enumerate pulled-localised --length 4")
    Path("points.csv").write_text("T,force\n0.1,0\n9,30\n0.2,20\n")
    done = attempt(f"query {LOCALISED} --points points.csv")
    assert "line 4" in done.stderr and "the force 20" in done.stderr and not done.stdout
    assert "line" not in refusal("query pulled-localised --energy b=1 --points points.csv", 2)


@pytest.mark.parametrize("flags", ["--force 0,1", "-y 1.5"])
def test_an_answer_can_be_asked_again(flags: str) -> None:
    answer("enumerate pulled-localised --length 8")
    query = f"query {LOCALISED} -T 1,2 {flags}"
    Path("answer.csv").write_text(attempt(f"{query} --format csv").stdout)
    expected = answer(query)
    assert answer(f"query {LOCALISED} --points answer.csv") == expected
    plain = answer("query pulled-localised --points answer.csv")
    assert [row["log_z"] for row in plain] == [row["log_z"] for row in expected]


def test_a_column_t_beside_weights_is_still_a_label() -> None:
    answer("enumerate pulled-localised --length 4")
    Path("points.csv").write_text("w,T\n# no force\n2,cold\n")
    assert answer("query pulled-localised --points points.csv") == answer(
        "query pulled-localised -w 2")
