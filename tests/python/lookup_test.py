"""A model is found by a job, a title or a few keywords, and a slip gets a suggestion."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import permea
from mock_server import MockServer
from permea import Model
from programs import PROGRAMS, run

pytestmark = pytest.mark.filterwarnings("error::permea.PermeaWarning")

WALL = Model("localised-bisolvent", {"b": 0})
CUBIC = Model("polymer", vary="u", lattice="cubic", size=True)
MODELS = [
    WALL,
    CUBIC,
    Model("polymer", {"k": 0.5}, vary="u", lattice="triangular"),
    Model("localisation", dimension=3, interface_dimension=1),
    Model("polymer", {"u": 2}, vary="b", sequence="(HP)2H"),
    Model("pulled-localised"),
]


@pytest.fixture(scope="module")
def client(tmp_path_factory: pytest.TempPathFactory) -> Iterator[permea.Client]:
    with permea.open_store(tmp_path_factory.mktemp("store"), threads=1) as client:
        for model in MODELS:
            client.enumerate(model, 4)
        client.enumerate("pulled-localised", 8, fixed={"w": 2})
        yield client


@pytest.mark.parametrize("index", range(len(MODELS)))
def test_every_name_of_a_model_gives_its_answers(client: permea.Client, index: int) -> None:
    job, stored = client.job(index + 1), client.model(MODELS[index])
    for ask in (client.query, client.histogram):
        expected = ask(MODELS[index])
        for name in (job, stored, stored.title):
            assert ask(name).equals(expected)
        for name in (job, job.id, index + 1):
            assert ask(job=name).equals(expected)
    assert client.model(stored.title) == client.model(job=job.id) == stored


def test_the_names_that_the_cli_prints(tmp_path: Path) -> None:
    with permea.open_store(tmp_path, threads=1) as own:
        models = [own.enumerate(each, 2).model for each in (*MODELS, Model("full", {"w": 1 / 3}))]
        rows = run(PROGRAMS / "permea", "jobs", "--data", tmp_path).splitlines()[1:]
        assert [own.model(re.split(" {2,}", row)[2]).model for row in rows] == models

        protein = own.enumerate("hp-protein", 2, sequence="HPP" * 30)
        with pytest.warns(permea.PermeaWarning, match="HPP" * 30):
            assert own.query(own.model(protein).title).identical(own.query(protein))


def test_what_is_filled_in_is_told_at_the_users_line(client: permea.Client) -> None:
    with pytest.warns(permea.PermeaWarning, match=r"fixed=\{'b': 0\}") as said:
        found = client.query("localised-bisolvent", b=0, w=2)
    assert [warning.filename for warning in said] == [__file__]
    assert found.equals(client.query(WALL, w=2)) and found.fixed_b == 0
    with pytest.raises(permea.NotFoundError):
        client.query("localised-bisolvent", b=0.5)

    with pytest.warns(permea.PermeaWarning, match="lattice='cubic', size=True"):
        histogram = client.histogram(lattice="cubic", size=True)
        assert client.model(size=True).model == CUBIC
    assert np.exp(histogram.log_count).sum() == pytest.approx(726)  # OEIS A001412
    assert client.query("collapse", lattice="cubic").model == "polymer vary=u lattice=cubic size"


def test_a_longer_model_is_mentioned(client: permea.Client) -> None:
    with pytest.warns(permea.PermeaWarning, match=r"fixed=\{'w': 2\}\) \(to length 8\)"):
        assert client.query("pulled-localised", w=2, y=[1, 2]).length == 4
    with pytest.warns(permea.PermeaWarning, match="length 8"), pytest.raises(permea.NotFoundError):
        client.query("pulled-localised", 8, w=2)
    client.query("pulled-localised", 4, w=2)
    client.query("pulled-localised", w=[2, 3])
    client.query("pulled-localised", points={"w": [2, 3]})
    client.query("pulled-localised", T=1, energy={"w": -1})


def test_several_models_are_listed_ready_to_paste(client: permea.Client) -> None:
    def pasted(**asked: Any) -> set[Model]:
        with pytest.raises(permea.NotFoundError) as raised:
            client.query(**asked)
        return {client.model(eval(line)).model for line in str(raised.value).split("\n    ")[1:]}

    assert pasted(vary="u") == {client.model(model).model for model in MODELS[1:3]}
    assert pasted(lattice="fcc") == {stored.model for stored in client.models()}


def test_a_change_is_never_made_to_a_guessed_model(tmp_path: Path) -> None:
    with permea.open_store(tmp_path, threads=1) as client:
        job = client.enumerate("collapse", 3, lattice="cubic")
        for call in (client.delete_model, client.model):
            with pytest.raises(permea.NotFoundError, match="lattice='cubic'"):
                call("collapse")
        for model, options in ((job, {}), (None, {"lattice": "cubic"})):
            with pytest.raises(permea.InvalidArgumentError):
                client.delete_model(model, **options)
        assert client.enumerate("collapse", 3).model != job.model
        assert client.run(job, 4, tours=10).model == job.model
        assert client.delete_model(client.model(job).title) == 2
        with pytest.raises(permea.NotFoundError):
            client.query(job)


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda c: c.query("pulled-localsed"), ValueError, "(?i)did you mean.*pulled-localised"),
        (lambda c: c.query("localised-bisolvent (b=1)"), LookupError, r"these:\n.*'b': 0"),
        (lambda c: c.query(WALL, lenght=4), TypeError, "Did you mean 'length'"),
        (lambda c: c.query(WALL, temprature=4), TypeError, "Did you mean 'temperature'"),
        (lambda c: c.query(WALL, t=4), TypeError, "Did you mean 'T'"),
        (lambda c: c.walks(WALL, fix={"b": 0}), TypeError, "Did you mean 'fixed'"),
        (lambda c: c.histogram(WALL, batchs=True), TypeError, "Did you mean 'batches'"),
        (lambda c: c.run(WALL, 4, w=2), TypeError, "focus={'w': .* or fixed={'w'"),
        (lambda c: c.run(WALL, 4, T=2), TypeError, r"focus={'T': \(low, high\)}\?"),
        (lambda c: c.job(1).resume(tour=2), TypeError, r"resume\(\).*Did you mean 'tours'"),
        (lambda _: Model("polymer", latice="fcc"), TypeError, r"Model\(\).*mean 'lattice'"),
        (lambda c: c.query(3), ValueError, r"client\.job\(3\)"),
        (lambda c: c.query(job=99), LookupError, "99"),
        (lambda c: c.query(WALL, job=1), ValueError, "not both"),
        (lambda c: c.query(job=2, lattice="fcc"), ValueError, "cubic"),
        (lambda c: c.query(job=2, wall=True), ValueError, "leave wall out"),
        (lambda c: c.query(WALL, fixed={"b": 1}), ValueError, "only one"),
        (lambda c: c.critical(WALL), ValueError, "along="),
    ],
)
def test_a_slip_names_its_remedy(
    client: permea.Client, call: Callable[[Any], object], error: type[Exception], words: str
) -> None:
    with pytest.raises(error, match=words):
        call(client)


def test_a_job_shows_what_it_was_for(tmp_path: Path) -> None:
    with permea.open_store(tmp_path, threads=1) as client:
        job = client.run(WALL, 4, tours=1000, time="1h", focus={"w": (1.5, 2)}, dimension=3)
    assert job.fixed == {"b": 0}
    assert re.fullmatch(
        r"<Job 1 succeeded: localised-bisolvent to length 4, 1,000 tours; fixed b=0; dimension 3; "
        rf"focus w=1.5:2; budget 3600 s, 1,000 tours; created {job.create_time:%F %R} UTC>",
        repr(job),
    )


def test_an_export_of_chosen_lengths(tmp_path: Path) -> None:
    whole, part = tmp_path / "whole.permea", tmp_path / "part.permea"
    with permea.open_store(tmp_path / "mine", threads=1) as client:
        job = client.run(WALL, 24, tours=200, seed=1)
        client.export_jobs(whole, model=job)
        client.export_jobs(part, job=job.id, length=[12, 24])
        expected = client.query(job, [12, 24], w=2)
        with pytest.raises(permea.InvalidArgumentError, match="no walk"):
            client.export_jobs(part, model=job, length=[])
    assert part.stat().st_size < whole.stat().st_size / 2
    with permea.open_store(tmp_path / "theirs") as client:
        client.import_jobs(part)
        assert client.model(WALL).lengths == (12, 24)
        assert client.query(WALL, [12, 24], w=2).equals(expected)


def test_a_server_without_the_lookup_takes_names_as_they_stand() -> None:
    with MockServer() as server, permea.connect(server.address) as client:
        assert client.query("stiff", k=2).density_t == 12
        with pytest.raises(permea.FailedPreconditionError, match="too old.*without its name"):
            client.query(k=2)
