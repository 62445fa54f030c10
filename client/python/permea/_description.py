"""What a server says that it can compute: its presets, options, lattices, weights and fields."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ._api import Message, enum_word


@dataclass(frozen=True)
class Preset:
    """A name that a model can have, such as "full".

    Attributes:
        summary: One phrase that says what the model is.
        weights: The names of the weights that it takes.
        lattices: The names of the lattices that it can be on. The first is the default.
        height_rule: Its own rule, such as "clamped", or None if it has no height.
        offers_height_rules: Whether `height=` may choose another, unless that weight is fixed.
        solved: Whether it is exact at every length, math.inf included. It then takes no jobs.
        stands_for: The polymer that it is short for, such as "polymer vary=u size", or None if it
            is no polymer. An option without a value there, such as "sequence=", must be given.
        options: The names of the options that it takes although it is no polymer, such as "method".
    """

    name: str
    summary: str
    weights: tuple[str, ...]
    lattices: tuple[str, ...]
    height_rule: str | None
    offers_height_rules: bool
    solved: bool
    stands_for: str | None = None
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Option:
    """An option of a model, such as "lattice". Its name is its keyword in Model.

    Attributes:
        example: A value that it can have, or None for a switch.
        choices: All its values, with the default first. It is empty if they cannot be listed.
    """

    name: str
    meaning: str
    example: str | None
    choices: tuple[str, ...]


@dataclass(frozen=True)
class Lattice:
    """A lattice, such as "square".

    Attributes:
        dimension: The value of Model.dimension that chooses it among the lattices of a preset.
        neighbours: The number of steps that lead from a site.
        longest_enumeration: The greatest length that Client.enumerate() takes.
    """

    name: str
    dimension: int
    neighbours: int
    longest_enumeration: int


@dataclass(frozen=True)
class Weight:
    """A Boltzmann weight, such as "w". Its name is its keyword in Client.query().

    Attributes:
        meaning: What has this weight, such as "a vertex in the interface".
        quantity: The letter of what it weighs, such as "m", or None if that is not reported.
        limits: The least and the greatest value that it can take, apart from 0.
        may_be_zero: Whether it can also be 0 in every model. In a polymer, any weight can.
        default_focus: The focus of a job that names none for it, or None if there is none.
    """

    name: str
    meaning: str
    quantity: str | None
    limits: tuple[float, float]
    may_be_zero: bool
    default_focus: tuple[float, float] | None


@dataclass(frozen=True)
class Field:
    """A variable in the answer to a query, such as "density_m".

    Attributes:
        label: A formula for the axis of a plot, such as "⟨m⟩/n".
        meaning: A few words, which are empty where the label says it all.
    """

    name: str
    label: str
    meaning: str


@dataclass(frozen=True)
class Description:
    """What a server can compute, whatever its store holds. Each mapping is keyed by name.

    Attributes:
        presets: The first is a good choice for a first job.
        weights: They are in the order of the dimensions of a query's answer.
        fields: The variables that an answer can have. A model has only some of them.
        longest_walk: The greatest length that Client.run() takes, if the job fits in memory.
        options: A preset with `stands_for` takes all of them, and another those that it names.
        longest_pivoted_walk: The same as longest_walk for the method "pivot", or None if the server
            lacks that method.
        thermal_variables: The force and the temperature, which go wherever a weight does.
    """

    presets: Mapping[str, Preset] = field(hash=False)
    lattices: Mapping[str, Lattice] = field(hash=False)
    weights: Mapping[str, Weight] = field(hash=False)
    fields: Mapping[str, Field] = field(hash=False)
    longest_walk: int
    options: Mapping[str, Option] = field(default_factory=dict, hash=False)
    longest_pivoted_walk: int | None = None
    thermal_variables: Mapping[str, Weight] = field(default_factory=dict, hash=False)


def _read_preset(preset: Message) -> Preset:
    return Preset(
        preset.name,
        preset.summary,
        tuple(preset.weights),
        tuple(preset.lattices),
        enum_word(preset, "height_rule") if preset.height_rule else None,
        preset.offers_height_rules,
        preset.solved,
        preset.stands_for or None,
        tuple(preset.options),
    )


def _read_weight(weight: Message) -> Weight:
    focus = weight.default_focus
    return Weight(
        weight.name,
        weight.meaning,
        weight.quantity or None,
        (weight.limits.low, weight.limits.high),
        weight.may_be_zero,
        (focus.low, focus.high) if weight.HasField("default_focus") else None,
    )


def read_description(description: Message) -> Description:
    return Description(
        {preset.name: _read_preset(preset) for preset in description.presets},
        {
            each.name: Lattice(each.name, each.dimension, each.neighbours, each.longest_enumeration)
            for each in description.lattices
        },
        {weight.name: _read_weight(weight) for weight in description.weights},
        {each.name: Field(each.name, each.label, each.meaning) for each in description.fields},
        description.longest_walk,
        {
            each.name: Option(each.name, each.meaning, each.example or None, tuple(each.choices))
            for each in description.options
        },
        description.longest_pivoted_walk or None,
        {variable.name: _read_weight(variable) for variable in description.thermal_variables},
    )
