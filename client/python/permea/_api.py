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
# The one factory function that every runtime has.
_CLASSES = message_factory.GetMessages(list(_FILES))

METHODS = {
    method.name: method for file in _FILES for service in file.service for method in service.method
}


def message_class(full_name: str) -> Any:
    return _CLASSES[full_name.lstrip(".")]


def message(kind: str, /, **fields: Any) -> Message:
    """A message of permea.v1. A field that is None stays unset, and a dict makes a submessage."""
    return message_class(f"permea.v1.{kind}")(**fields)


def enum_word(owner: Message, field: str) -> str:
    """The value STATE_RUNNING as "running"; "unknown" for one that only a newer server has."""
    values = owner.DESCRIPTOR.fields_by_name[field].enum_type.values_by_number
    number = getattr(owner, field)
    return str(values[number].name).partition("_")[2].lower() if number in values else "unknown"
