"""Polymers through the command line: their flags, files, stores and figures."""

import csv
import math
import signal
from pathlib import Path

import pytest

from shell import answer, attempt, eventually, finish, refusal, start

PROTEIN = "HPPHPHH"
MODEL = "polymer --vary w,u --fix k=0.8 --walks trails --wall --lattice triangular --size"


def marker(directory):
    return Path(directory, "permea-store").read_text().split()[-1]


# The values are from a separate enumeration, which shares no code with Permea.
def test_every_kind_of_weight_is_named_and_answered():
    model = "polymer --vary b,w,k --fix y=1.3 --fix u=1.2 --size"
    answer(f"enumerate {model} --length 12")
    Path("points.csv").write_text("k,b,w\n0.6,1.4,0.8\n")
    (row,) = answer(f"query {model} -b 1.4 -w 0.8 -k 0.6")
    assert answer(f"query {model} --points points.csv") == [row]
    assert list(row)[:6] == ["length", "b", "w", "y", "u", "k"]
    assert row["log_z"] == pytest.approx(12.501572436)
    assert row["covariance_mc"] == pytest.approx(0.014574766895)
    assert row["rg2"] == pytest.approx(5.5750766966)
    assert row["rg2_error"] == 0
    assert list(answer(f"histogram {model}")[0])[:3] == ["v", "m", "t"]


def test_a_preset_and_a_listed_name_are_the_polymer_that_they_stand_for():
    answer("enumerate collapse --dimension 3 --length 5")
    (listed,) = answer("models")
    assert listed["model"] == "polymer vary=u lattice=cubic size"
    expected = answer("query polymer --size --lattice cubic --vary u -u 0,2")
    assert answer(f"query '{listed['model']}' -u 0,2") == expected


def test_the_height_rule_is_part_of_a_polymers_name():
    for rule, z in ("clamped", 5), ("absolute", 6), ("signed", 4.5):
        answer(f"enumerate polymer --vary y --height {rule} --length 1")
        (row,) = answer(f"query polymer --vary y --height {rule} -y 2")
        assert row["log_z"] == pytest.approx(math.log(z))
    answer("export polymer --vary y --height signed --output signed.csv")
    rows = list(csv.DictReader(Path("signed.csv").open()))
    assert [(row["h"], row["height_rule"]) for row in rows] == [
        (h, "signed") for h in ("-1", "0", "1")]
    answer("enumerate full --length 1")
    assert "takes none" in refusal("delete full --height signed --yes", status=2)


def test_a_column_k_is_not_read_for_the_papers_models():
    answer("enumerate full --length 2")
    Path("points.csv").write_text("k,w\n7,2\n")
    assert answer("query full --points points.csv") == answer("query full -w 2")


@pytest.mark.parametrize("content", [
    b"hpphphh",
    b">sp|P1 caf\xe9\r\nHPP\r\nHPHH*\r\n\r\n",
    b"\xef\xbb\xbf; a comment\nHP2 HP\tH2\n",
    ">name\rHPPH\rPHH".encode("utf-16"),
])
def test_a_sequence_is_read_as_people_save_one(content):
    Path("protein.fasta").write_bytes(content)
    answer("enumerate hp-protein --sequence @protein.fasta")
    (row,) = answer(f"query polymer --vary u --sequence {PROTEIN}")
    assert row["length"] == len(PROTEIN) - 1


@pytest.mark.parametrize("content, message", [
    (">one\nHP\nHXP\n", '"X" at position 4'),
    ("HPα", '"α" at position 3'),
    (">one\nHP\n>two\nHH\n", "line 3: a second sequence"),
    ("1 HPHP\n5 HH\n", "line 1: a number stands apart"),
    (">only a header\n", "no letters"),
])
def test_a_wrong_sequence_is_refused_with_its_place(content, message):
    Path("protein.txt").write_text(content, encoding="utf-8")
    assert message in refusal("enumerate hp-protein --sequence @protein.txt", status=2)


def test_a_value_cannot_bring_in_another_option():
    assert "not one word" in refusal("run polymer --lattice 'cubic size' --length 4", status=2)
    assert '"S" at position 3' in refusal("run copolymer --sequence 'HP Size'", status=2)


def test_a_long_sequence_leaves_messages_readable():
    job = "run copolymer --sequence (HPP)5000 --length 8 --tours 40 --seed 1"
    answer(job)
    assert len(refusal(job)) < 4000
    assert "was not kept" in refusal("query copolymer --sequence (HPP)5000 --length 9")


def test_a_job_that_cannot_fit_is_refused():
    message = refusal("run polymer --vary b,w,u --lattice fcc --size --length 16384")
    assert "GiB of memory" in message
    assert answer("jobs") == []


@pytest.mark.parametrize("model", [MODEL, "copolymer --vary b,u --sequence HHP"])
def test_the_bits_survive_threads_stops_and_files(model):
    job = f"run {model} --length 70 --keep 35 --tours 12000 --seed 1"
    answer(f"{job} --threads 1 --data whole")
    running = start(f"{job} --data stopped")
    eventually(lambda: any(found["tours"] > 0 for found in answer("jobs --data stopped")))
    running.send_signal(signal.SIGINT)
    finish(running)
    answer(f"export {model} --output job.permea --data stopped")
    attempt("import job.permea --data moved")
    answer("resume 1 --data moved")
    assert answer(f"histogram {model} --data moved") == answer(f"histogram {model} --data whole")


def test_shards_under_one_guide_pool():
    answer(f"learn {MODEL} --length 12 --seed 1 --output guide.permea")
    for stream in 1, 2:
        answer(f"shard --guide guide.permea --stream {stream} --tours 500 --output {stream}.permea")
    answer("import 1.permea 2.permea")
    (model,) = answer("models")
    assert (model["jobs"], model["tours"]) == (2, 1000)
    assert answer(f"query {MODEL} -u 1.5")[0]["reliable"]


def test_a_store_and_a_file_have_format_2_only_while_they_hold_a_polymer():
    def format_of_backup():
        answer("backup --output all.permea --data store")
        return Path("all.permea").read_bytes()[11]

    answer("enumerate full --length 2 --data store")
    assert (marker("store"), format_of_backup()) == ("1", 1)
    answer("enumerate collapse --length 2 --data store")
    assert (marker("store"), format_of_backup()) == ("2", 2)
    answer("check --data store")
    answer("restore all.permea --data restored")
    assert marker("restored") == "2"
    Path("restored/rocksdb/CURRENT").unlink()
    attempt("repair --data restored")
    assert (marker("restored"), len(answer("jobs --data restored"))) == ("2", 2)
    answer("delete collapse --yes --data store")
    assert (marker("store"), format_of_backup()) == ("1", 1)
    answer("check --data store")


def test_figures_span_the_focus_and_collapse_is_found_from_the_size():
    answer("run collapse --length 256 --focus u=1.4:2.4 --tours 40000 --seed 1")
    answer("curves collapse --quantity rg2,variance_c --output curves.svg")
    weights = [float(row["u"]) for row in csv.DictReader(Path("curves.csv").open())]
    assert (min(weights), max(weights)) == (1.4, 2.4)
    findings = answer("critical collapse -u 1.4:2.4 --output exponents.svg")
    crossings = {row["quantity"]: row for row in findings if row["method"] == "crossings"}
    # Beaton, Guttmann and Jensen (arXiv:1911.05852) give u = 1.9474, and nu is 4/7 there.
    for quantity, truth in ("u_c", 1.9474), ("nu", 4 / 7):
        found = crossings[quantity]
        error = math.hypot(found["value_error"], found["systematic_error"])
        assert abs(found["value"] - truth) < 4 * error < 0.4 * truth
