"""The names that a query may use, and the labels of its answer, as the server describes them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from ._api import message
from ._connection import Connection
from ._description import Description, read_description
from ._errors import FailedPreconditionError, UnimplementedError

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
    # In a grid, these follow the weights.
    thermal_variables: tuple[str, ...] = ()

    def knows(self, preset: str, weights: Iterable[str]) -> bool:
        has_preset = not preset or preset in self.weights_by_preset
        return has_preset and all(name in self.weights for name in weights)

    def table_columns(self, preset: str) -> list[str]:
        """Lists the weights to look for in a table of points. Without a preset, any may be."""
        own = self.weights_by_preset.get(preset, ()) if preset else self.weights
        wanted = {*_COLUMNS_OF_EVERY_MODEL, *own}
        return [name for name in self.weights if name in wanted]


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
    """Says whether a model's full name is one that only a server after 0.1.0 can know."""
    return name in _FIRST_POLYMERS or len(name.split()) > 1


def fetch_description(connection: Connection) -> Description:
    return read_description(connection.call("Describe", message("DescribeRequest")))


def _fetch_vocabulary(connection: Connection) -> Vocabulary:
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
        tuple(description.thermal_variables),
    )


class Vocabularies:
    """Keeps a server's vocabulary, and asks again if it falls short, as after an upgrade."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._known: Vocabulary | None = None

    def knowing(self, preset: str, weights: Iterable[str] = ()) -> Vocabulary:
        """Returns a vocabulary that has these names, if the server has them."""
        return self._latest(lambda known: known.knows(preset, weights))

    def require(self, feature: str, has_it: Callable[[Vocabulary], object]) -> Vocabulary:
        """Refuses a feature that the server lacks. Release 0.1.0 would ignore parts of some."""
        known = self._latest(has_it)
        if not has_it(known):
            raise self.too_old(feature)
        return known

    def require_temperature(self) -> Vocabulary:
        return self.require("temperature and force", lambda known: known.thermal_variables)

    def require_strictness(self, feature: str) -> None:
        """Requires a server that refuses a field that it does not know, as all after 0.1.0 do."""
        self.require(feature, lambda known: known is not _RELEASED)

    def too_old(self, feature: str) -> FailedPreconditionError:
        return FailedPreconditionError(
            f"the server at {self._connection.location.name} is too old for {feature}; upgrade "
            "permea-server and restart it"
        )

    def _latest(self, suffices: Callable[[Vocabulary], object]) -> Vocabulary:
        known = self._known
        if known is None or not suffices(known):
            known = self._known = _fetch_vocabulary(self._connection)
        return known
