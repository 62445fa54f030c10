"""A polymer's options and sequence on their way into its name, and servers that lack polymers."""

from __future__ import annotations

import dataclasses
import pickle
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import permea
from mock_server import DESCRIPTION, MockServer
from permea import Model

POLYMER = {"name": "polymer", "weights": ["k", "w"], "stands_for": "polymer"}
FASTA = ">sp|1 caf\u00e9, 7 letters\n; a comment\n# another\nHP PH\n\n\tphH*\n"


@pytest.fixture
def server() -> Iterator[MockServer]:
    with MockServer() as server:
        server.description = {**DESCRIPTION, "presets": [*DESCRIPTION["presets"], POLYMER]}
        yield server


@pytest.fixture
def client(server: MockServer) -> Iterator[permea.Client]:
    with permea.connect(server.address) as client:
        yield client


def test_options_travel_in_the_name_and_come_back(
    client: permea.Client, server: MockServer
) -> None:
    model = Model("polymer", {"k": 0}, size=True, height="Signed", ceiling=0, wall=np.True_,
                  sequence="HP PH", walks="trails", lattice="cubic", vary="w, u")
    job = client.run(model, wait=False)
    (request,) = server.requests["CreateJob"]
    assert request.spec.length == 0 and request.spec.model.name == (
        "polymer vary=w,u lattice=cubic walks=trails sequence=HPPH wall ceiling=0 height=signed "
        "size"
    )
    assert job.model == model == pickle.loads(pickle.dumps(model)) == eval(repr(model))
    assert (job.model.name, job.model.vary, job.model.ceiling) == ("polymer", ("w", "u"), 0)
    assert dataclasses.replace(job.model, lattice="fcc").lattice == "fcc"


def test_an_option_of_a_newer_server_is_passed_back(client: permea.Client) -> None:
    stored = client.model("polymer vary=w ring size").model
    assert (stored.name, stored.size) == ("polymer ring", True)
    assert client.model(stored).model == stored != Model("polymer", vary="w", size=True)


def test_models_are_equal_whatever_their_spelling() -> None:
    groups = [
        [Model("full"), Model("full", {}, 2, 1), Model("full", method="flatPERM")],
        [Model("localisation"), Model("localisation method=flatperm")],
        [Model("localisation", method="Pivot"), Model("localisation method=pivot")],
        [Model("collapse"), Model("collapse", method="flatperm")],
        [Model("full", dimension=3), Model("full", {}, 3, 2)],
        [Model("full", {}, 3, 1)],
        [Model("polymer"), Model("polymer", vary=[], lattice="square", height="clamped")],
        [Model("polymer", ceiling=0)],
        [Model("polymer", {"u": 2})],
        [Model("polymer", vary=["u", "w"], sequence="hp"), Model("polymer vary=w,u sequence=HP")],
        [Model("polymer", lattice="cubic"), Model("polymer lattice=cubic", {}, 3, 2)],
        [Model("polymer lattice=cubic", {}, None, 1), Model("polymer lattice=cubic", {}, 3, 1)],
    ]
    for group in groups:
        assert len(set(group)) == 1
        assert sum(other[0] == group[0] for other in groups) == 1


@pytest.mark.parametrize(
    "options",
    [
        {"lattice": "cubic wall"}, {"walks": "trails\nsize"}, {"height": "signed\twall"},
        {"vary": "u size"}, {"vary": ["u", "w wall"]}, {"vary": 3}, {"lattice": ""},
        {"lattice": 3}, {"ceiling": "3 wall"}, {"ceiling": -1}, {"ceiling": 1.5},
        {"ceiling": False}, {"wall": "no"}, {"size": 2}, {"sequence": 5}, {"sequence": "@"},
        {"method": "pivot size"}, {"method": True},
    ],
)
def test_a_value_cannot_bring_another_option(options: dict[str, Any]) -> None:
    with pytest.raises(permea.InvalidArgumentError, match=next(iter(options))):
        Model("polymer", **options)


def test_an_option_is_given_once() -> None:
    with pytest.raises(permea.InvalidArgumentError, match="lattice is given twice"):
        Model("polymer lattice=fcc", lattice="cubic")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "mark, encoding",
    [("", "latin-1")]
    + [(mark, name) for mark in ("", "\ufeff") for name in ("utf-8", "utf-16-le", "utf-16-be")],
)
def test_a_file_as_people_save_one(tmp_path: Path, mark: str, encoding: str, newline: str) -> None:
    file = tmp_path / "my protein.fasta"
    file.write_bytes((mark + FASTA.replace("\n", newline)).encode(encoding))
    for given in (file, f"@{file}", FASTA):
        assert Model("polymer", sequence=given).sequence == "HPPHphH"


@pytest.mark.parametrize(
    "text, words",
    [
        ("", "no letters"),
        (">only a header\n*\n", "no letters"),
        (">a\nHP\n>b\nPH\n", "second FASTA record at line 3"),
        ("HP\n>b\nPH\n", "second FASTA record at line 2"),
        ("HPPH\n5 HPPH\n", "number 5 by itself in line 2"),
        ("HPPH 10\n", "number 10 by itself in line 1"),
    ],
)
def test_a_doubtful_file_is_refused(tmp_path: Path, text: str, words: str) -> None:
    (tmp_path / "protein").write_text(text)
    with pytest.raises(permea.InvalidArgumentError, match=f"protein has .*{words}"):
        Model("polymer", sequence=tmp_path / "protein")


def test_a_name_never_makes_the_client_read_a_file(tmp_path: Path) -> None:
    assert Model(f"polymer sequence=@{tmp_path}/missing").sequence is None
    with pytest.raises(FileNotFoundError):
        Model("polymer", sequence=f"@{tmp_path}/missing")


def test_a_polymers_height_goes_into_its_name(client: permea.Client, server: MockServer) -> None:
    for model in ("polymer", Model("polymer", height="signed"), "stiff"):
        client.query(model, height="Signed")
    sent = [(query.model.name, bool(query.height_rule)) for query in server.requests["Query"]]
    assert sent == [("polymer height=signed", False)] * 2 + [("stiff", True)]
    with pytest.raises(permea.InvalidArgumentError, match="has the height signed"):
        client.query("polymer height=signed", height="absolute")


@pytest.mark.parametrize("model", ["collapse", "polymer vary=u", Model("polymer", sequence="HP")])
def test_a_released_server_is_too_old(
    client: permea.Client, server: MockServer, model: str | Model, tmp_path: Path
) -> None:
    server.description = None
    for call in (
        lambda: client.run(model),
        lambda: client.enumerate(model, 4),
        lambda: client.learn(model, 4),
        lambda: client.query(model, u=2),
        lambda: client.critical(model, "w", (1, 2), u=2),
        lambda: client.histogram(model),
        lambda: client.model(model),
        lambda: client.delete_model(model),
        lambda: client.export_jobs(tmp_path / "jobs.permea", model=model),
    ):
        with pytest.raises(permea.FailedPreconditionError, match="too old for polymers.*upgrade"):
            call()


@pytest.mark.parametrize("description", [DESCRIPTION, None], ids=["described", "released"])
def test_a_server_without_pivots_takes_only_flatperm(
    client: permea.Client, server: MockServer, description: Any, tmp_path: Path
) -> None:
    server.description = description
    client.run("stiff", 8, method="flatperm", wait=False)
    client.query(Model("stiff", method="flatperm"))
    for call in (
        lambda: client.run("stiff", 8, method="pivot"),
        lambda: client.run(guide=tmp_path / "guide.permea", method="pivot"),
        lambda: client.learn("stiff", 8, method="pivot"),
        lambda: client.query("stiff", method="pivot"),
        lambda: client.histogram("stiff", method="pivot"),
        lambda: client.critical("stiff", "w", (1, 2), method="pivot"),
        lambda: client.delete_model("stiff method=pivot"),
    ):
        with pytest.raises(permea.FailedPreconditionError, match="too old for the method pivot"):
            call()
    (created,), (query,) = server.requests["CreateJob"], server.requests["Query"]
    assert created.spec.model.name == query.model.name == "stiff"

    server.description = {**DESCRIPTION, "presets": [POLYMER], "options": [{"name": "method"}]}
    assert client.query("stiff", method="pivot").model == "stiff method=pivot"


def test_advice_that_appears_later_is_printed_once(
    client: permea.Client, server: MockServer, capsys: pytest.CaptureFixture[str]
) -> None:
    job = client.run("stiff", 8, wait=False)
    assert (job.advice, capsys.readouterr().err) == ("", "")
    server.later_advice = "try another focus"
    assert job.wait().wait(progress=False).advice == "try another focus"
    assert capsys.readouterr().err.count("Note on job 1: try another focus\n") == 1
