"""Sorts the keywords that a method collects in ** into a model's options and weights."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from . import _arguments as arguments
from ._arguments import Values
from ._job import Job
from ._lookup import Lookup, ModelName, Naming
from ._model import MODEL_KEYWORDS
from ._options import preset_of
from ._signatures import unexpected_keyword
from ._variables import FORCE, TEMPERATURE, by_full_name, full_name, is_thermal, read_energies
from ._vocabulary import Vocabulary


@dataclass(frozen=True)
class Asked:
    """The model of a question, and where it is asked."""

    naming: Naming
    vocabulary: Vocabulary
    # These are the weights, the force and the temperature, in the order of a grid's axes.
    variables: Mapping[str, Values]
    energies: Mapping[str, float]


def model_options(method: Callable[..., Any], keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Returns keywords of Model. Any other raises TypeError, as it would for any function."""
    for name in keywords:
        if name not in MODEL_KEYWORDS:
            remark = _in_place_of_weight(method, name)
            raise unexpected_keyword(method, name, MODEL_KEYWORDS, remark)
    return {name: value for name, value in keywords.items() if value is not None}


def _in_place_of_weight(method: Callable[..., Any], name: str) -> str:
    """Says what was probably meant by a weight in a call that takes none."""
    focus = f"focus={{{name!r}: (low, high)}}"
    takes_focus = "focus" in method.__annotations__
    if full_name(name) in (TEMPERATURE, FORCE):
        return f". Did you mean {focus}?" if takes_focus else ""
    if len(name) > 1 or name == "n":
        return ""
    return f". Did you mean {f'{focus} or ' if takes_focus else ''}fixed={{{name!r}: value}}?"


def read_question(
    lookup: Lookup,
    method: Callable[..., Any],
    model: ModelName | None,
    job: Job | str | int | None,
    energy: Mapping[str, float] | None,
    named: Mapping[str, Any],
    collected: Mapping[str, Any],
) -> Asked:
    """`named` has keywords from the method's signature, and `collected` those from its **."""
    keywords = by_full_name({**named, **collected})
    options = {name: keywords.pop(name) for name in MODEL_KEYWORDS if name in keywords}
    naming, energies = lookup.naming(model, options, job), read_energies(energy)
    lookup.spec(naming.model)  # A server that is too old for the model lacks its weights too.
    if is_thermal(keywords, energies):
        lookup.vocabularies.require_temperature()
    # A misspelt keyword is refused even if it is None.
    weights = [
        name
        for name in {**keywords, **collected}
        if name not in (*MODEL_KEYWORDS, TEMPERATURE, FORCE)
    ]
    vocabulary = lookup.vocabularies.knowing(preset_of(naming.model.name), weights)
    for name in weights:
        if name not in vocabulary.weights:
            remark = f"; the weights that this server knows are {', '.join(vocabulary.weights)}"
            raise unexpected_keyword(method, name, [*vocabulary.weights, *MODEL_KEYWORDS], remark)
    variables = {
        name: arguments.values(name, keywords[name])
        for name in (*vocabulary.weights, *vocabulary.thermal_variables)
        if name in keywords
    }
    return Asked(naming, vocabulary, variables, energies)
