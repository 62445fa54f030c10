"""A model is found from whatever names it, and is never guessed in silence.

Every store here is enumerated, so two models that answer one question give the same numbers.
"""

from __future__ import annotations

import json
import random
import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

import permea
from old_server import OldServer
from programs import Server
from shell import answer, attempt, refusal

LONG_SEQUENCE = "HP" * 45
# By job id, as a listing names them.
STORED = {
    "1": "localised-bisolvent --fix b=0",
    "2": "full --fix w=6,y=0.5 --dimension 3",
    "3": "localisation --dimension 3 --interface-dimension 1",
    "4": "polymer --vary u --lattice cubic --size",
    "5": "polymer --vary w --lattice cubic --fix k=0.25 --interface-dimension 1",
    "6": "polymer --vary y --lattice triangular --wall --ceiling 2 --height absolute",
    "7": f"polymer --vary u --sequence {LONG_SEQUENCE}",
    "8": "polymer --vary w --walks trails --fix u=0",
}


@pytest.fixture(scope="module")
def address(tmp_path_factory: pytest.TempPathFactory) -> Iterator[str]:
    with Server(tmp_path_factory.mktemp("lookup") / "store", "--threads", "1") as server:
        for name in STORED.values():
            answer(f"enumerate {name} --length 5 --server {server.address}")
        yield server.address


@pytest.fixture
def there(address: str, in_an_empty_folder: None, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PERMEA_SERVER", address)


def told(line: str) -> tuple[Any, str]:
    done = attempt(line + " --format json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout or "null"), done.stderr


def listed(message: str) -> set[str]:
    return set(re.findall(r"^  (\S.*)", message, re.M))


def test_a_fixed_model_answers_at_its_weight_and_says_so() -> None:
    question = "localised-bisolvent -b 0 -w 2"
    answer("enumerate localised-bisolvent --length 8 --data plain")
    [expected] = answer(f"query {question} --data plain")
    answer("enumerate localised-bisolvent --fix b=0 --length 8")
    [found], message = told(f"query {question}")
    assert found == pytest.approx(expected)
    assert "Using localised-bisolvent --fix b=0" in message

    Path("points.csv").write_text("b,w\n0,2\n0,3\n")
    assert answer("query localised-bisolvent --points points.csv")[0] == found
    assert answer("query")[0]["length"] == 8, "the store has one model"


def test_a_model_named_in_full_wins_and_a_longer_one_is_mentioned() -> None:
    answer("enumerate localised-bisolvent --length 4")
    answer("enumerate localised-bisolvent --fix b=0 --length 8")
    answer("enumerate localised-bisolvent --fix b=1 --length 9")
    [row], message = told("query localised-bisolvent -b 0 -w 2")
    assert row["length"] == 4
    assert "localised-bisolvent --fix b=0" in message and "b=1" not in message
    assert "--fix b=0" in refusal("query localised-bisolvent -b 0 -w 2 --length 8")
    assert told("query localised-bisolvent -b 0,1 -w 2")[1] == ""
    assert told("query localised-bisolvent --fix b=0 -w 2")[1] == ""


@pytest.mark.usefixtures("there")
@pytest.mark.parametrize("question, instead", [
    ("localised-bisolvent -w 2", "1"),
    ("localised-bisolvent -b 1e-6 -w 2", "1"),
    ("localised-bisolvent -b 0,1 -w 2", "1"),
    ("localised-bisolvent -T 1 --energy b=-1", "1"),
    ("localised-bisolvent -b 0 --dimension 3", "1"),
    ("localised-bisolvent --fix b=1", "1"),
    ("full -w 6 -y 0.5", "2"),
    ("full --dimension 3 -w 6", "2"),
    ("localisation", "3"),
    ("localisation --dimension 3", "3"),
    ("collapse --lattice square", "4"),
    ("collapse --dimension 2", "4"),
    ("polymer --vary w --lattice cubic -k 1", "5"),
])
def test_another_question_is_not_answered(question: str, instead: str) -> None:
    assert STORED[instead] in listed(refusal(f"query {question}"))


@pytest.mark.usefixtures("there")
@pytest.mark.parametrize("part, job", [
    ("--job 2", "2"),
    ("4", "4"),
    ("full --job 2", "2"),
    ("full --dimension 3 -w 6 -y 0.5", "2"),
    ("--lattice triangular", "6"),
    ("--size", "4"),
    ("collapse", "4"),
    ("hp-protein", "7"),
    ("polymer -k 0.25", "5"),
    ("polymer -T 1 --force -1", "6"),
    ("polymer --vary w,u --walks trails -u 0", "8"),
    ("--wall --height absolute", "6"),
    ("--fix b=0", "1"),
])
def test_enough_flags_single_a_model_out(part: str, job: str) -> None:
    rows, message = told(f"query {part}")
    assert f"Using {STORED[job]}," in message
    question = " ".join(re.findall(r" (?:-\w|--force) \S+", part))
    assert (rows, "") == told(f"query {STORED[job]} {question}")


def test_the_lengths_single_a_model_out() -> None:
    answer("enumerate collapse --length 3")
    answer("enumerate adsorption --length 4")
    assert "--wall" in told("histogram polymer --length 4")[1]


def test_a_job_names_the_models_that_fix_a_weight_in_turn() -> None:
    for b in 0, 0.5:
        answer(f"enumerate localised-bisolvent --fix b={b} --length 12")
    line = "critical -b 0,0.5 -w 1:3 --fix-across"
    assert answer(f"{line} --job 2") == answer(f"{line} localised-bisolvent")


@pytest.mark.usefixtures("there")
def test_several_models_are_listed_ready_to_paste() -> None:
    assert listed(refusal("query", 2)) == set(STORED.values())
    assert listed(refusal("query polymer --lattice cubic")) == {STORED["4"], STORED["5"]}
    assert listed(refusal("query --dimension 3", 2)) == {STORED[job] for job in "2345"}
    assert "no stored model fits" in refusal("query --lattice fcc", 2)


@pytest.mark.usefixtures("there")
def test_a_job_and_a_name_must_agree() -> None:
    assert "job 1 is of" in refusal("query full --job 1", 2)
    assert "job 1 is of" in refusal("query --job 1 --fix b=1", 2)
    assert "--height signed" in refusal("query --job 6 --height signed", 2)
    assert "no job" in refusal("query --job 99")
    assert "give one" in refusal("query --job 1 --job 2", 2)


@pytest.mark.usefixtures("there")
def test_every_printed_name_can_be_pasted(address: str) -> None:
    expected = [answer(f"histogram {name}") for name in STORED.values()]
    short = re.findall(r"^\d+ +succeeded +(.*?)  ", attempt("jobs").stdout, re.M)
    models = re.findall(r"^(.*?)  ", attempt("models").stdout, re.M)[1:]
    assert sorted(short) == sorted(models)
    for name, bins in zip(short, expected, strict=True):
        for form in name, shlex.quote(name), f"--model {name}":
            assert answer(f"histogram {form}") == bins
    with permea.connect(address) as client:
        titles = [model.title for model in client.models()]
    for forms in titles, map(shlex.quote, titles):
        found = [answer(f"histogram {form}") for form in forms]
        assert sorted(found, key=str) == sorted(expected, key=str)


def test_a_title_names_a_new_job_too() -> None:
    draw = random.Random(17)
    for _ in range(4):
        w, y = draw.uniform(0.1, 9), 10 ** draw.uniform(-6, 6)
        job = answer(f"enumerate 'full (w={w}, y={y}, d=3, k=2)' --length 2")
        fixed = dict(item.split("=") for item in job["fixed"].split(","))
        assert (float(fixed["w"]), float(fixed["y"]), job["dimension"]) == (w, y, 3)
    assert "another value" in refusal("enumerate full w=2 --fix w=3 --length 2", 2)
    assert "one number" in refusal("enumerate full w=1:3 --length 2", 2)
    assert answer("enumerate localisation size --fix w=2 --length 2")["model"] == "polymer size"


@pytest.mark.usefixtures("there")
@pytest.mark.parametrize("command", [
    "query", "histogram", "curves --output c.svg", "critical -w 1:3", "export --output h.csv",
    "walks --seed 1"])
def test_every_command_takes_a_job(command: str) -> None:
    done = attempt(f"{command} --job 1")
    assert f"Using {STORED['1']}, the model of job 1" in done.stderr
    plain = attempt(f"{command} {STORED['1']}")
    assert (done.returncode, done.stdout) == (plain.returncode, plain.stdout)


@pytest.mark.usefixtures("there")
def test_delete_never_guesses() -> None:
    assert listed(refusal("delete collapse --yes")) == {STORED["4"]}
    assert listed(refusal("delete --lattice triangular --yes", 2)) == {STORED["6"]}
    assert listed(refusal("delete localised-bisolvent --yes")) == {STORED["1"]}
    assert len(listed(refusal("delete --yes", 2))) == len(STORED)
    refusal("delete 1 --yes", 2)
    assert len(answer("jobs")) == len(STORED)


def test_the_name_of_a_model_with_only_a_guide_stands_for_no_other() -> None:
    answer("learn collapse --length 4 --threads 1 --output guide.permea")
    answer("enumerate collapse --lattice cubic --length 3")
    assert "no data" in refusal("query collapse")
    assert answer("delete collapse --yes")["deleted_jobs"] == 1
    assert [job["dimension"] for job in answer("jobs")] == [3]


def test_a_server_without_the_call_takes_whole_names_and_jobs(address: str) -> None:
    expected = answer(f"query {STORED['1']} -w 2 --server {address}")
    with OldServer(address) as old:
        assert answer(f"query {STORED['1']} -w 2 --server {old.address}") == expected
        assert answer(f"query --job 1 -w 2 --server {old.address}") == expected
        assert STORED["1"] in listed(refusal(f"query localised-bisolvent --server {old.address}"))
        assert "name a model" in refusal(f"query --server {old.address}", 2)
        assert "too old" in refusal(f"query full --job 1 --server {old.address}")


@pytest.mark.parametrize("line, meant", [
    ("query localization", "localisation"),
    ("query pulled_localised", "pulled-localised"),
    ("run PULLED-LOCALIZED --length 4", "pulled-localised"),
    ("query localised", "localised-bisolvent"),
    ("query full --lenght 4", "--length"),
    ("query full --lenght=4", "--length"),
    ("query full -length 4", "--length"),
    ("query full -W 2", "-w"),
    ("query full --temperature 2", "-T"),
    ("run full --len 4", "--length"),
    ("qurey full", "query"),
    ("job", "jobs"),
    ("help critcal", "critical"),
    ("query polymer --lattice Cubic", "cubic"),
    ("query polymer --walks trail", "trails"),
    ("query polymer --vary W", "w"),
    ("query 'polymer latice=cubic'", "lattice"),
    ("query polymer sise", "size"),
    ("query full --fix W=2", "w"),
    ("query full --height sigend", "signed"),
    ("query directed -w 1-3", "the range 1:3, or the grid 1:3:COUNT"),
    ("query directed -w 1e-3..2", "the range 1e-3:2, or the grid 1e-3:2:COUNT"),
    ("run full --length 4 --focus w=1-3", "the range 1:3, or the grid 1:3:COUNT"),
])
def test_a_slip_is_answered_with_what_was_meant(line: str, meant: str) -> None:
    assert f"(did you mean {meant}?)" in refusal(line, 2)


@pytest.mark.parametrize("line", ["query fool", "query full -z 2", "simulate", "query full -w x"])
def test_nothing_is_suggested_from_afar(line: str) -> None:
    assert "did you mean" not in refusal(line, 2)


def test_a_job_shows_what_it_was_and_how_to_give_it_more() -> None:
    job = answer("run full --fix b=0.5 --focus w=1:3 --length 4 --tours 50 --time 1h --threads 1")
    for line in "jobs", "resume 1":
        done = attempt(line, env={"TZ": "UTC"})
        day_and_minute = job["create_time"][:16].replace("T", " ")
        for text in day_and_minute, "full b=0.5", "w=1:3", "1h00m or 50 tours":
            assert text in done.stdout
    more = done.stderr.split("To give it more:\n")[1].split(maxsplit=1)[1]
    assert answer(more)["tours"] == 200
