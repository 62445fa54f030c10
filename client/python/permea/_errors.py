"""Exceptions and warnings. One that stands for a gRPC status has its name and its message."""

from __future__ import annotations

import inspect
import warnings


class PermeaWarning(UserWarning):
    """A call has succeeded, but perhaps not in the way that was meant."""


def warn(text: str) -> None:
    """Warns at the user's own line, however deep in the package the cause lies."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, PermeaWarning, stacklevel=level)


class PermeaError(Exception):
    """Any failure. The message gives the cause and the remedy."""


class InvalidArgumentError(PermeaError, ValueError):
    """The request is wrong in itself."""


class NotFoundError(PermeaError, LookupError):
    """The store has no such job, model or length."""


class AlreadyExistsError(PermeaError):
    """The job would repeat the random numbers of another."""


class FailedPreconditionError(PermeaError):
    """The request is sound, but the store is in no state for it."""


class ResourceExhaustedError(PermeaError):
    """Memory, the disk or one of the server's limits has run out."""


class MachineLimitError(ResourceExhaustedError, OSError):
    """A limit of this machine has been met. It keeps the errno of the failure."""


class CannotStartError(FailedPreconditionError, OSError):
    """The system cannot run the server's program. It keeps the errno of the failure."""


class DataLossError(PermeaError):
    """A file is damaged."""


class UnauthenticatedError(PermeaError):
    """The token is missing or unknown."""


class PermissionDeniedError(PermeaError):
    """The token is read-only, or the directory is another user's."""


class UnavailableError(PermeaError, ConnectionError):
    """The server cannot be reached."""


class DeadlineExceededError(PermeaError, TimeoutError):
    """The time to wait has passed."""


class UnimplementedError(PermeaError):
    """The server is older than this client, and lacks a call or a field of the request."""


BY_STATUS: dict[str, type[PermeaError]] = {
    "INVALID_ARGUMENT": InvalidArgumentError,
    "NOT_FOUND": NotFoundError,
    "ALREADY_EXISTS": AlreadyExistsError,
    "FAILED_PRECONDITION": FailedPreconditionError,
    "RESOURCE_EXHAUSTED": ResourceExhaustedError,
    "DATA_LOSS": DataLossError,
    "UNAUTHENTICATED": UnauthenticatedError,
    "PERMISSION_DENIED": PermissionDeniedError,
    "UNAVAILABLE": UnavailableError,
    "DEADLINE_EXCEEDED": DeadlineExceededError,
    "UNIMPLEMENTED": UnimplementedError,
}
