"""The package takes its weights and labels from the server, and copes with one that has none."""

from __future__ import annotations

import inspect
import pickle
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

import permea
from mock_server import DESCRIPTION, MockServer

pytestmark = pytest.mark.filterwarnings("error:Reading")


@pytest.fixture
def server() -> Iterator[MockServer]:
    with MockServer() as server:
        yield server


@pytest.fixture
def client(server: MockServer) -> Iterator[permea.Client]:
    with permea.connect(server.address) as client:
        yield client


def test_the_description_is_plain_data(client: permea.Client) -> None:
    described = client.describe()
    assert described == permea.Description(
        presets={
            "stiff": permea.Preset("stiff", "turns cost", ("k", "w"), ("kagome",), None, False,
                                   False),
            "plain": permea.Preset("plain", "", ("w",), (), "signed", False, True),
        },
        lattices={"kagome": permea.Lattice("kagome", 2, 4, 30)},
        weights={
            "k": permea.Weight("k", "a turn", "t", (1e-3, 1e3), True, (0.5, 2)),
            "w": permea.Weight("w", "", None, (1e-3, 1e3), False, None),
        },
        fields={
            "density_t": permea.Field("density_t", "⟨t⟩/n", "turns"),
            "covariance_mt": permea.Field("covariance_mt", "cov(m, t)/n", ""),
        },
        longest_walk=99,
    )
    assert pickle.loads(pickle.dumps(described)) == described


def test_a_grid_of_a_new_weight_has_the_servers_order_and_labels(client: permea.Client) -> None:
    data = client.query("stiff", w=[1, 2, 3], k=[0.5, 1])
    assert data.density_t.dims == ("k", "w")
    assert (data.density_t == data.k + 10 * data.w).all()
    assert data.density_t.long_name == "⟨t⟩/n" and data.covariance_mt.long_name == "cov(m, t)/n"


def test_a_new_weight_is_a_column_only_for_a_model_that_takes_it(client: permea.Client) -> None:
    table = {"w": [1, 2], "K": [3, 4]}
    assert client.query("stiff", points=table).density_t.values.tolist() == [13, 24]
    beside = client.query("stiff", points={"w": [1, 2]}, k=[3, 4])
    assert beside.density_t.values.tolist() == [[13, 14], [23, 24]]
    with pytest.warns(UserWarning, match="Reading w from points, and not 'K'"):
        assert client.query("plain", points=table).density_t.values.tolist() == [11, 21]


def test_a_new_weight_in_a_critical_analysis(client: permea.Client) -> None:
    across = client.critical("stiff", "w", (1, 9), k=[1, 3])
    assert across.critical_weight.to_series().to_dict() == {1: 2, 3: 6}
    assert client.critical("stiff", "w", (1, 9), k=2).k == 2
    along = client.critical("stiff", "k", (1, 9), w=2, order_parameter="t")
    assert along.value.sel(quantity="k_c").item() == 4 and along.order_parameter == "t"


def test_a_new_weight_in_a_job(client: permea.Client) -> None:
    job = client.run(permea.Model("stiff", {"k": 0}), 8, focus={"k": (0.5, 1)}, wait=False)
    assert (job.model.fixed, job.focus) == ({"k": 0}, {"k": (0.5, 1)})


@pytest.mark.parametrize("description", [DESCRIPTION, None], ids=["new", "released"])
@pytest.mark.parametrize("name, value", [("lenght", 8), ("W", 2), ("hieght", None)])
def test_a_mistyped_keyword_is_refused(
    client: permea.Client, server: MockServer, description: Any, name: str, value: Any
) -> None:
    server.description = description
    with pytest.raises(TypeError, match=rf"query\(\) got an unexpected keyword argument '{name}'"):
        client.query("stiff", **{name: value})
    with pytest.raises(TypeError, match=rf"critical\(\) got .* '{name}'; the weights .* w"):
        client.critical("stiff", "w", (1, 2), **{name: value})
    assert not server.requests["Query"] and not server.requests["FindCriticalPoints"]


def test_the_signature_shows_that_any_weight_may_be_given() -> None:
    signature = inspect.signature(permea.Client.query)
    assert "**weights" in str(signature)
    assert signature.bind(None, "stiff", k=1).kwargs == {"k": 1}


def test_the_server_is_asked_once_for_names_that_it_knows(
    client: permea.Client, server: MockServer
) -> None:
    for k in (1, 2):
        client.query("stiff", k=k)
    assert len(server.requests["Describe"]) == 1


def test_a_released_server_answers_until_it_is_upgraded(
    client: permea.Client, server: MockServer
) -> None:
    server.description = None
    with pytest.raises(permea.FailedPreconditionError, match="too old.*upgrade"):
        client.describe()
    assert client.query("directed", points={"a": [2], "w": [3]}).a == 2
    with pytest.warns(UserWarning, match="Reading w from points, and not 'a'"):
        assert client.query("full", points={"a": [2], "w": [3]}).density_t == 31

    server.description = DESCRIPTION
    assert client.query("stiff", k=2).density_t.long_name == "⟨t⟩/n"


def test_the_real_server_describes_what_it_answers(tmp_path: Path) -> None:
    with permea.open_store(tmp_path) as client:
        described = client.describe()
        assert described.presets["full"].weights == ("b", "w", "y")
        for name, preset in described.presets.items():
            model = permea.Model(name, sequence="HPH" if name == "hp-protein" else None)
            if not preset.solved:
                client.enumerate(model, 2)
            free = client.model(model).free_weights if preset.stands_for else preset.weights
            data = client.query(model, 2, **{weight: [1, 2] for weight in free[::-1]})
            assert data.log_z.dims == free
            fields = [field for field in data if f"{field}_error" in data]
            if not preset.stands_for:  # A polymer's own fields are described last.
                assert fields == [field for field in described.fields if field in data]
            assert all(data[field].long_name == described.fields[field].label for field in fields)
