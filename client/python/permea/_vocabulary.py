"""The names that a query may use, and the labels of its answer, as the server describes them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import _arguments as arguments
from ._api import message
from ._arguments import Values
from ._connection import Connection
from ._description import Description, read_description
from ._errors import UnimplementedError

# Release 0.1.0 reads these columns of a table for every model, so that the server refuses a value
# that the model cannot follow. Programs may rely on that refusal.
_COLUMNS_OF_EVERY_MODEL = ("b", "w", "y")


@dataclass(frozen=True)
class Vocabulary:
    """The part of a description that the client itself needs."""

    # These are in the order of a grid's axes, from the one that varies slowest.
    weights: tuple[str, ...]
    weights_by_preset: Mapping[str, tuple[str, ...]]
    labels: Mapping[str, str]
    # These are the presets that take every option.
    polymers: frozenset[str] = frozenset()
    options: frozenset[str] = frozenset()

    def knows(self, preset: str, weights: Iterable[str]) -> bool:
        return preset in self.weights_by_preset and all(name in self.weights for name in weights)

    def table_columns(self, preset: str) -> list[str]:
        """Lists the weights to look for in a table of points."""
        wanted = {*_COLUMNS_OF_EVERY_MODEL, *self.weights_by_preset.get(preset, ())}
        return [name for name in self.weights if name in wanted]

    def read_weights(
        self, method: str, keywords: Mapping[str, ArrayLike | None]
    ) -> dict[str, Values]:
        """Returns the weights that a method was given, in the order of a grid's axes.

        A keyword that is no weight raises TypeError, as it would for any other function.
        """
        for name, value in keywords.items():
            # The signatures name the weights of release 0.1.0, whether this server has them or not.
            if name not in self.weights and (value is not None or name not in _RELEASED.weights):
                raise TypeError(
                    f"Client.{method}() got an unexpected keyword argument {name!r}; the weights "
                    f"that this server knows are {', '.join(self.weights)}"
                )
        return {
            name: arguments.values(name, value)
            for name in self.weights
            if (value := keywords.get(name)) is not None
        }


# A server of release 0.1.0 cannot describe itself, so this stands in for its answer. It never
# changes: whatever is newer comes from the server.
_RELEASED = Vocabulary(("b", "w", "y", "a"), {"directed": ("b", "w", "y", "a")}, {})

# These only tell a polymer from a misspelt name, on a server that knows neither.
_FIRST_POLYMERS = (
    "polymer",
    "collapse",
    "adsorption",
    "adsorption-collapse",
    "semiflexible",
    "copolymer",
    "hp-protein",
)


def needs_polymers(name: str) -> bool:
    """Says whether a model's full name is one that only a server with polymers can know."""
    return name in _FIRST_POLYMERS or len(name.split()) > 1


def fetch_description(connection: Connection) -> Description:
    return read_description(connection.call("Describe", message("DescribeRequest")))


def fetch_vocabulary(connection: Connection) -> Vocabulary:
    try:
        description = fetch_description(connection)
    except UnimplementedError:
        return _RELEASED
    return Vocabulary(
        tuple(description.weights),
        {name: preset.weights for name, preset in description.presets.items()},
        {name: field.label for name, field in description.fields.items()},
        frozenset(name for name, preset in description.presets.items() if preset.stands_for),
        frozenset(description.options),
    )
