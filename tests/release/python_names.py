"""Prints the public names of the Python package as JSON, in a form that additions only extend."""

from __future__ import annotations

import dataclasses
import inspect
import json
from typing import Any

import permea


def describe_call(function: Any) -> Any:
    """Gives the ways to pass each parameter, and whether it may be left out."""
    parameters = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        facts: dict[str, Any] = {}
        if parameter.kind is not parameter.KEYWORD_ONLY:
            facts["position"] = position
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            facts["keyword"] = True
        if parameter.default is not parameter.empty:
            facts["optional"] = True
        if isinstance(parameter.default, bool):
            facts["default"] = parameter.default
        parameters[parameter.name] = facts
    return {"parameters": parameters}


def describe(name: str) -> dict[str, Any]:
    thing = getattr(permea, name)
    if not inspect.isclass(thing):
        return {name: describe_call(thing)}
    if issubclass(thing, Exception):
        return {name: {base.__name__: True for base in thing.__mro__}}
    # Of the classes, a program constructs only Model.
    found = {name: describe_call(thing) if thing is permea.Model else {}}
    if dataclasses.is_dataclass(thing):
        found |= {f"{name}.{field.name}": {} for field in dataclasses.fields(thing)}
    for member, value in inspect.getmembers(thing):
        if not member.startswith("_") or member in ("__enter__", "__exit__"):
            is_method = inspect.isfunction(value) and not member.startswith("_")
            found[f"{name}.{member}"] = describe_call(value) if is_method else {}
    return found


if __name__ == "__main__":
    names = {key: part for name in permea.__all__ for key, part in describe(name).items()}
    print(json.dumps(names))
