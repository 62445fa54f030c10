"""Lattice polymers near a permeable interface: the client of the Permea service.

    client = permea.open_store("permea-data")    # or permea.connect("HOST:PORT")
    client.run("full", length=64, time="30s")
    client.query("full", b=[0.5, 1], w=2).density_m

All physics is in the service, and client.describe() lists what it offers. This package sends
requests and labels the answers.
"""

from ._client import Client
from ._description import Description, Field, Lattice, Option, Preset, Weight
from ._errors import (
    AlreadyExistsError,
    DataLossError,
    DeadlineExceededError,
    FailedPreconditionError,
    InvalidArgumentError,
    NotFoundError,
    PermeaError,
    PermeaWarning,
    PermissionDeniedError,
    ResourceExhaustedError,
    UnauthenticatedError,
    UnavailableError,
)
from ._job import Job, JobStoppedError
from ._model import Model, StoredModel
from ._opening import connect, open_store
from ._plots import plot_collapse, plot_phases
from ._store import Damage, Imported
from ._walks import Walk, Walks

__version__ = "0.1.0"

__all__ = [
    "AlreadyExistsError",
    "Client",
    "Damage",
    "DataLossError",
    "DeadlineExceededError",
    "Description",
    "FailedPreconditionError",
    "Field",
    "Imported",
    "InvalidArgumentError",
    "Job",
    "JobStoppedError",
    "Lattice",
    "Model",
    "NotFoundError",
    "Option",
    "PermeaError",
    "PermeaWarning",
    "PermissionDeniedError",
    "Preset",
    "ResourceExhaustedError",
    "StoredModel",
    "UnauthenticatedError",
    "UnavailableError",
    "Walk",
    "Walks",
    "Weight",
    "connect",
    "open_store",
    "plot_collapse",
    "plot_phases",
]
