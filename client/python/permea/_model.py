"""A model's identity, and what a store holds of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from . import _arguments as arguments
from ._api import Message, enum_word, message
from ._errors import InvalidArgumentError
from ._files import FileName
from ._options import READERS, is_given, join_name, split_name
from ._signatures import suggesting_keywords

# The server leaves these out of the name "polymer", so a comparison does too.
_POLYMER_DEFAULTS = {"lattice": "square", "walks": "self-avoiding", "height": "clamped"}
_DEFAULT_DIMENSION = 2
DEFAULT_METHOD = "flatperm"


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A model with more than a name, such as Model("localised-bisolvent", fixed={"w": 6}).

    `fixed` holds the weights that are applied during the run. `dimension` chooses among the
    lattices that Client.describe() lists for the name; the first is the default. By default the
    interface has one dimension less. Every field is part of the identity, so a query names the same
    model as the run.

    The other fields are the options of a polymer, as in Model("polymer", vary="w,u", wall=True).
    They replace those that a preset such as "collapse" stands for, but False removes none.
    The model "localisation" takes `size` and `method` too.

    Two models are equal if they differ only in defaults, letter case and the order of `vary`. It
    takes the server to expand a preset or a repeat: compare Client.model(model).model then.

    Attributes:
        vary: Up to three weights that a query may choose, as "w,u" or ["w", "u"]. Kept as a tuple.
        lattice: Such as "cubic". The default is "square".
        walks: "self-avoiding", which is the default, or "trails".
        sequence: The letters H and P, perhaps with repeats as in "(HP)2PH2". "@FILE" or a
            pathlib.Path names a text or FASTA file, which is read at once.
        wall: Allows no vertex below the interface.
        ceiling: Allows no vertex above this layer.
        height: The rule for h: "clamped", which is the default, "absolute" or "signed".
        size: Measures r2, r2_perpendicular and rg2.
        method: "flatperm", which is the default, or "pivot", for long walks of localisation near
            w = 1. The samples of each method are a model of their own.
    """

    name: str
    fixed: Mapping[str, float] = field(default_factory=dict)
    dimension: int | None = None
    interface_dimension: int | None = None
    vary: str | Sequence[str] | None = None
    lattice: str | None = None
    walks: str | None = None
    sequence: FileName | None = None
    wall: bool = False
    ceiling: int | None = None
    height: str | None = None
    size: bool = False
    method: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InvalidArgumentError(f"a model's name is a text, not {self.name!r}")
        name, named_options = split_name(self.name)
        object.__setattr__(self, "name", name)
        for option, value in named_options:
            if is_given(getattr(self, option)):
                raise InvalidArgumentError(f"{option} is given twice; give it once")
            object.__setattr__(self, option, value)
        for option, read in READERS.items():
            if (value := getattr(self, option)) is not None:
                object.__setattr__(self, option, read(option, value))
        if name == "polymer" and not self.vary:
            object.__setattr__(self, "vary", None)

    def __repr__(self) -> str:
        names = ("name", "fixed", "dimension", "interface_dimension", *_options_of(self))
        return f"Model({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        return _identity(self) == _identity(other) and self.fixed == other.fixed

    def __hash__(self) -> int:
        return hash(_identity(self))


setattr(Model, "__init__", suggesting_keywords(Model.__init__))
# A call that takes a model takes these too.
MODEL_KEYWORDS = tuple(each.name for each in fields(Model) if each.name != "name")


@dataclass(frozen=True)
class StoredModel:
    """The weights and lengths that a query may ask for, and the totals of the model's jobs.

    Attributes:
        height_rule: Its own rule, such as "clamped", or None if it has no height.
        axes: For a polymer or a model of pivots, a range (low, high) of each free weight that
            spans its jobs' focus.
    """

    model: Model
    title: str
    free_weights: tuple[str, ...]
    lengths: tuple[int, ...]
    exact_lengths: tuple[int, ...]
    jobs: int
    tours: int
    cpu_seconds: float
    height_rule: str | None = None
    axes: Mapping[str, tuple[float, float]] = field(default_factory=dict, hash=False)


def _options_of(model: Model) -> dict[str, Any]:
    return {name: value for name in READERS if is_given(value := getattr(model, name))}


def _named_options(model: Model) -> dict[str, Any]:
    """Leaves out the default method, which a server that has no other would not understand."""
    options = _options_of(model)
    if model.method == DEFAULT_METHOD:
        del options["method"]
    return options


def _identity(model: Model) -> tuple[Any, ...]:
    """Returns all that tells models apart but the fixed weights, with no defaults in it."""
    options = _named_options(model)
    if "vary" in options:
        options["vary"] = tuple(sorted(options["vary"]))
    if "sequence" in options:
        options["sequence"] = options["sequence"].upper()
    defaults = _POLYMER_DEFAULTS if model.name == "polymer" else {}
    options = {name: value for name, value in options.items() if value != defaults.get(name)}
    dimension = _DEFAULT_DIMENSION if model.dimension is None else model.dimension
    # Only the server knows a lattice's dimension, so without one every interface is kept as given.
    knows_dimension = model.dimension is not None or "lattice" not in options
    is_plane = knows_dimension and model.interface_dimension == dimension - 1
    return (
        model.name,
        tuple(options.items()),
        None if "lattice" in options else dimension,
        None if is_plane else model.interface_dimension,
    )


def full_name(model: Model) -> str:
    """Returns the name with the options, as the server takes it."""
    return join_name(model.name, _named_options(model))


def python_source(model: Model) -> str:
    """Returns a short expression for a model, which can be pasted into Python."""
    keywords = _named_options(model)
    if "vary" in keywords:
        keywords["vary"] = ",".join(keywords["vary"])
    if model.fixed:
        keywords["fixed"] = {name: _plain(weight) for name, weight in model.fixed.items()}
    keywords.update(unusual_dimensions(model))
    words = [repr(model.name), *(f"{name}={value!r}" for name, value in keywords.items())]
    return f"permea.Model({', '.join(words)})"


def _plain(number: float) -> float:
    return int(number) if float(number).is_integer() else float(number)


def unusual_dimensions(model: Model) -> dict[str, int]:
    """Returns those of a model's two dimensions that do not follow from the rest of it."""
    dimension = model.dimension or _DEFAULT_DIMENSION
    unusual = {}
    if dimension != _DEFAULT_DIMENSION and model.lattice is None:
        unusual["dimension"] = dimension
    if model.interface_dimension is not None and model.interface_dimension != dimension - 1:
        unusual["interface_dimension"] = model.interface_dimension
    return unusual


def read_method(method: str) -> str:
    return str(READERS["method"]("method", method))


def with_options(model: Model, options: Mapping[str, Any]) -> Model:
    """Applies those keywords of a call that are short for the model's own."""
    for name, value in options.items():
        own, changed = getattr(model, name), replace(model, **{name: value})
        if is_given(own) and own != {} and changed != model:
            raise InvalidArgumentError(
                f"this model has the {name} {own}, and not {value}; give only one of them"
            )
        model = changed
    return model


def model_spec(model: Model) -> Message:
    if not isinstance(model.fixed, Mapping):
        raise InvalidArgumentError(f"fixed must be a dict such as {{'w': 6}}, not {model.fixed!r}")
    return message(
        "ModelSpec",
        name=full_name(model),
        fixed={name: arguments.number(name, value) for name, value in model.fixed.items()},
        dimension=arguments.optional_whole("dimension", model.dimension),
        interface_dimension=arguments.optional_whole(
            "interface_dimension", model.interface_dimension
        ),
    )


def read_model(spec: Message) -> Model:
    fixed = dict(sorted(spec.fixed.items()))
    return Model(spec.name, fixed, spec.dimension or None, spec.interface_dimension or None)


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
        enum_word(stored, "height_rule") if stored.height_rule else None,
        {name: (axis.low, axis.high) for name, axis in sorted(stored.axes.items())},
    )


def model_attributes(spec: Message) -> dict[str, object]:
    """Returns a Dataset's attributes. They are flat, so that it can be saved as netCDF."""
    attributes: dict[str, object] = {"model": spec.name}
    for name in ("dimension", "interface_dimension"):
        if spec.HasField(name):
            attributes[name] = getattr(spec, name)
    attributes.update((f"fixed_{name}", value) for name, value in sorted(spec.fixed.items()))
    return attributes
