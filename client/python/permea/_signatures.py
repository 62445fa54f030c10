"""The keywords of public functions: their signatures, and what is said of a misspelt one."""

from __future__ import annotations

import difflib
import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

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


def did_you_mean(word: str, names: Iterable[str]) -> str:
    """Returns the end of a message that offers the closest name, or nothing if none is close."""
    by_lower_case = {name.lower(): name for name in names}
    close = difflib.get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.7)
    return f". Did you mean {by_lower_case[close[0]]!r}?" if close else ""


def unexpected_keyword(
    function: Callable[..., Any], name: str, others: Iterable[str] = (), remark: str = ""
) -> TypeError:
    """Words the error as Python does. `others` are the names that `function` collects in **."""
    parameters = inspect.signature(function).parameters.values()
    named = [each.name for each in parameters if each.kind is not each.VAR_KEYWORD]
    label = function.__qualname__.removesuffix(".__init__").rpartition(".")[2]
    hint = did_you_mean(name, {*named, *others} - {"self"})
    return TypeError(f"{label}() got an unexpected keyword argument {name!r}{remark}{hint}")


def suggesting_keywords(function: Method) -> Method:
    """Adds "Did you mean" to the TypeError for a misspelt keyword."""
    names = inspect.signature(function).parameters

    @functools.wraps(function)
    def checked(*positional: Any, **keywords: Any) -> Any:
        for name in keywords:
            if name not in names:
                raise unexpected_keyword(function, name)
        return function(*positional, **keywords)

    return cast(Method, checked)
