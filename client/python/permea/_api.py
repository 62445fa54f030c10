"""The messages and calls of permea.v1, built at import from the descriptors in api.binpb.

Generated modules tie a package to a narrow range of protobuf runtimes. Descriptors load into any of
them, and into a pool that is not the default one, so a user's own generated code does not clash.
scripts/python-api writes the file.
"""

from __future__ import annotations

from importlib import resources
from typing import Any

from google.protobuf import descriptor_pb2, message_factory

# Classes that are made at run time have no static type.
Message = Any

_FILES = descriptor_pb2.FileDescriptorSet.FromString(
    resources.files("permea").joinpath("api.binpb").read_bytes()
).file
# GetMessages is the only factory function that every version of protobuf has.
_CLASSES = message_factory.GetMessages(list(_FILES))

METHODS = {
    method.name: method for file in _FILES for service in file.service for method in service.method
}


def message_class(full_name: str) -> Any:
    return _CLASSES[full_name.lstrip(".")]


def message(kind: str, /, **fields: Any) -> Message:
    """Makes a message of permea.v1. A field that is None stays unset; a dict is a submessage."""
    return message_class(f"permea.v1.{kind}")(**fields)


def _word(value: Any) -> str:
    """Turns the enum value HEIGHT_RULE_SIGNED into "signed"."""
    prefix = value.type.values_by_number[0].name.removesuffix("UNSPECIFIED")
    return str(value.name).removeprefix(prefix).lower()


def enum_numbers(kind: str, field: str) -> dict[str, int]:
    """Returns the values that an enum field can have by their words, less the unspecified one."""
    values = message_class(f"permea.v1.{kind}").DESCRIPTOR.fields_by_name[field].enum_type.values
    return {_word(value): value.number for value in values if value.number}


def enum_word(owner: Message, field: str) -> str:
    """Returns an enum field as a word, or "unknown" for a value that only a newer server has."""
    values = owner.DESCRIPTOR.fields_by_name[field].enum_type.values_by_number
    number = getattr(owner, field)
    return _word(values[number]) if number in values else "unknown"
