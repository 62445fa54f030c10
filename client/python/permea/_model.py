"""A model's identity, and what a store holds of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from . import _arguments as arguments
from ._api import Message, message
from ._errors import InvalidArgumentError


@dataclass(frozen=True)
class Model:
    """A model with more than a name, such as Model("localised-bisolvent", fixed={"w": 6}).

    `fixed` holds the weights that are applied during the run. `dimension` chooses among the
    lattices that Client.describe() lists for the name; the first is the default. By default the
    interface has one dimension less. Every field is part of the identity, so a query names the same
    model as the run.
    """

    name: str
    fixed: Mapping[str, float] = field(default_factory=dict, hash=False)
    dimension: int | None = None
    interface_dimension: int | None = None


@dataclass(frozen=True)
class StoredModel:
    """The weights and lengths that a query may ask for, and the totals of the model's jobs."""

    model: Model
    title: str
    free_weights: tuple[str, ...]
    lengths: tuple[int, ...]
    exact_lengths: tuple[int, ...]
    jobs: int
    tours: int
    cpu_seconds: float


def model_spec(model: str | Model) -> Message:
    if isinstance(model, str):
        model = Model(model)
    if not isinstance(model, Model):
        raise InvalidArgumentError(f"a model is a name or a permea.Model, not {model!r}")
    if not isinstance(model.fixed, Mapping):
        raise InvalidArgumentError(f"fixed must be a dict such as {{'w': 6}}, not {model.fixed!r}")
    return message(
        "ModelSpec",
        name=model.name,
        fixed={name: arguments.number(name, value) for name, value in model.fixed.items()},
        dimension=arguments.optional_whole("dimension", model.dimension),
        interface_dimension=arguments.optional_whole(
            "interface_dimension", model.interface_dimension
        ),
    )


def read_model(spec: Message) -> Model:
    fixed = dict(sorted(spec.fixed.items()))
    return Model(spec.name, fixed, spec.dimension, spec.interface_dimension)


def read_stored_model(stored: Message) -> StoredModel:
    return StoredModel(
        read_model(stored.spec),
        stored.title,
        tuple(stored.free_weights),
        tuple(stored.lengths),
        tuple(stored.exact_lengths),
        stored.jobs,
        stored.tours,
        stored.cpu_seconds,
    )


def model_attributes(spec: Message) -> dict[str, object]:
    """Returns a Dataset's attributes. They are flat, so that it can be saved as netCDF."""
    attributes: dict[str, object] = {"model": spec.name}
    for name in ("dimension", "interface_dimension"):
        if spec.HasField(name):
            attributes[name] = getattr(spec, name)
    attributes.update((f"fixed_{name}", value) for name, value in sorted(spec.fixed.items()))
    return attributes
