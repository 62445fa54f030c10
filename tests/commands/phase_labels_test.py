"""The labels of phases at a finite length, against the phases that are known."""

from __future__ import annotations

import collections
import itertools

import pytest

from shell import answer

SMALL_JOB = "--tours 2000 --seed 1 --threads 1"


def phases(query: str) -> list[str]:
    return [row["phase"] for row in answer(f"query {query} --phases --quantity free_energy")]


@pytest.mark.parametrize("length", [127, 128])
def test_directed_walks_look_like_their_limit_away_from_the_boundaries(length: int) -> None:
    axes = [0, 0.3, 0.6, 1.5, 2.5, 4], [0.3, 0.6, 1.5, 2.5, 4, 7, 12], [0.3, 0.7, 1.4, 2, 3, 6]

    def grid(factors: tuple[float, ...]) -> str:
        return " ".join(f"-{name} " + ",".join(str(factor * value) for value in axis)
                        for name, axis, factor in zip("bwy", axes, factors))

    around = [phases(f"directed --length inf {grid(factors)}")
              for factors in itertools.product((1 / 1.15, 1.15), repeat=3)]
    labels = phases(f"directed --length {length} {grid((1, 1, 1))}")
    checked: collections.Counter[str] = collections.Counter()
    for point, label, *limits in zip(itertools.product(*axes), labels, *around):
        if len(set(limits)) == 1:
            assert label == limits[0], point
            checked[label] += 1
    assert len(checked) == 4 and min(checked.values()) > 10


def test_self_avoiding_walks_at_an_interface() -> None:
    answer(f"run full --length 32 {SMALL_JOB}")
    assert phases("full -b 0,1,2 -w 0.8") == ["delocalised-above"] * 2 + ["delocalised-below"]
    assert phases("full -b 0 -w 1.3,3") == ["delocalised-above", "localised"]
    assert phases("full -w 3 -y 1.5,6") == ["localised", "ballistic"]
    assert phases("full -b 2 -y 1.5,6") == ["delocalised-below", "ballistic"]
    assert phases("full --height signed -y 0.3") == ["ballistic"]


def test_a_push_against_the_wall_does_not_move_the_label_of_adsorption() -> None:
    """Walks adsorb at w = 2 if they are directed, and otherwise at 1.776, whatever the push."""
    expected = ["delocalised-above"] * 4 + ["localised"] * 4
    assert phases("directed --length 1024 -b 0 -w 1.98,2.04 -y 0.1,0.5,0.9,1") == expected
    answer(f"run full --fix b=0 --length 128 --focus w=1.5:2,y=0.1:1 {SMALL_JOB}")
    assert phases("full --fix b=0 -w 1.68,1.88 -y 0.1,0.5,0.9,1") == expected


@pytest.mark.parametrize("model, weights, expected", [
    ("collapse", "-u 1,1.5,2.8", ["swollen", "swollen", "collapsed"]),
    ("collapse --lattice cubic", "-u 1,2", ["swollen", "collapsed"]),
    ("localisation", "-w 0.8,2", ["delocalised", "localised"]),
    ("copolymer --sequence H4P4", "-b 0.1,1,6", ["localised", "delocalised", "localised"]),
    ("polymer --vary u,y", "-u 3 -y 1.1,6", ["collapsed", "ballistic"]),
    ("adsorption-collapse", "-w 1,5 -u 1", ["delocalised-above, swollen", "localised, swollen"]),
    ("semiflexible", "-k 0.5", [""]),
    ("adsorption --ceiling 2", "-w 1", [""]),
])
def test_other_models(model: str, weights: str, expected: list[str]) -> None:
    answer(f"run {model} --length 48 {SMALL_JOB}")
    assert phases(f"{model} {weights}") == expected
