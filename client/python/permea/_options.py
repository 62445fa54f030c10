"""A model's options, which travel in its name: "polymer vary=w,u lattice=cubic wall"."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from . import _arguments as arguments
from ._errors import InvalidArgumentError
from ._sequence import read_sequence


def _word(name: str, given: Any) -> str:
    """Refuses white space, after which the server would read another option."""
    if not isinstance(given, str) or not re.fullmatch(r"\S+", given):
        raise InvalidArgumentError(f"{name} must be one word, not {given!r}")
    return given.lower()


def _weights(name: str, given: Any) -> tuple[str, ...]:
    if isinstance(given, str):
        given = [item.strip() for item in given.split(",")] if given else []
    if not isinstance(given, Iterable):
        raise InvalidArgumentError(f"{name} must name weights, such as 'w,u', not {given!r}")
    return tuple(_word(f"each weight in {name}", item) for item in given)


def _layer(name: str, given: Any) -> int:
    if isinstance(given, (bool, np.bool_)):  # False would put the ceiling at layer 0.
        raise InvalidArgumentError(f"{name} must be a layer such as 3, or None, not {given!r}")
    return arguments.whole(name, given)


def _switch(name: str, given: Any) -> bool:
    if not isinstance(given, (int, np.integer, np.bool_)) or given not in (0, 1):
        raise InvalidArgumentError(f"{name} must be True or False, not {given!r}")
    return bool(given)


# These are in the order in which the server writes them.
READERS: Mapping[str, Callable[[str, Any], Any]] = {
    "vary": _weights,
    "lattice": _word,
    "walks": _word,
    "sequence": lambda _, given: read_sequence(given),
    "wall": _switch,
    "ceiling": _layer,
    "height": _word,
    "size": _switch,
    "method": _word,
}

# A name cannot point to a file, since it may have come from a server.
_OPTION = re.compile(
    r"(vary|lattice|walks|sequence|height|method)=([^@]+)|(ceiling)=([0-9]+)|(wall|size)"
)


def is_given(value: object) -> bool:
    return value is not None and value is not False


def split_name(name: str) -> tuple[str, list[tuple[str, Any]]]:
    """Takes the options out of a name. Other words, such as the rest of a title, stay in it."""
    others: list[str] = []
    options: list[tuple[str, Any]] = []
    for word in name.split():
        found = _OPTION.fullmatch(word) if others else None
        if not found or "..." in word:  # Only the server can complete a title's sequence.
            others.append(word)
        elif found[1]:
            options.append((found[1], found[2]))
        elif found[3]:
            options.append((found[3], int(found[4])))
        else:
            options.append((word, True))
    return " ".join(others) if options else name, options


def join_name(name: str, options: Mapping[str, Any]) -> str:
    words = [name]
    for option, value in options.items():
        text = ",".join(value) if isinstance(value, tuple) else value
        words.append(option if value is True else f"{option}={text}")
    return " ".join(filter(None, words))


def preset_of(name: str) -> str:
    return next(iter(name.split()), name)
