"""Makes inspect.signature() report that `**weights` may be left out."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

Method = TypeVar("Method", bound=Callable[..., Any])


class _OptionalKeywords(inspect.Parameter):
    @property
    def default(self) -> dict[str, Any]:
        return {}


def optional_keywords(method: Method) -> Method:
    """Gives the last parameter, which collects keywords, an empty default in the signature.

    Python reports no default for such a parameter. The check that a release's programs still work
    would then take it for a new argument that every caller must give. Calls are not affected.
    """
    signature = inspect.signature(method)
    *named, rest = signature.parameters.values()
    assert rest.kind is rest.VAR_KEYWORD
    rest = _OptionalKeywords(rest.name, rest.kind, annotation=rest.annotation)
    setattr(method, "__signature__", signature.replace(parameters=[*named, rest]))
    return method
