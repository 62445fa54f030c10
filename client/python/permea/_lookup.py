"""Finds the model that a call means, from a name, a title, a job or some keywords."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Union

from . import _arguments as arguments
from ._api import Message, message
from ._connection import Connection
from ._errors import (
    FailedPreconditionError,
    InvalidArgumentError,
    NotFoundError,
    UnimplementedError,
    warn,
)
from ._job import Job, fetch_job
from ._model import (
    DEFAULT_METHOD,
    Model,
    StoredModel,
    model_attributes,
    model_spec,
    python_source,
    read_model,
    with_options,
)
from ._options import join_name, preset_of
from ._vocabulary import Vocabularies, needs_polymers

ModelName = Union[str, Model, StoredModel, Job]

_MOST_LISTED = 20


@dataclass(frozen=True)
class Naming:
    """What a call says of its model. Nothing is ever filled in for one that is `complete`."""

    model: Model
    complete: bool = False


@dataclass(frozen=True)
class Question:
    """What a model has to answer. Where a name leaves a choice, this narrows it."""

    held: Mapping[str, float] = field(default_factory=dict)
    varied: Sequence[str] = ()
    lengths: Sequence[int] = ()


@dataclass(frozen=True)
class Subject:
    """The model of a question: the fields of its request, and the attributes of its answer."""

    spec: Message
    height_rule: int | None
    attributes: Mapping[str, object]


class Lookup:
    """Turns what the user calls a model into what the server does."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.vocabularies = Vocabularies(connection)

    def naming(
        self,
        model: ModelName | None,
        options: Mapping[str, Any],
        job: Job | str | int | None = None,
    ) -> Naming:
        """Reads the arguments that name a model. `options` has keywords of Model."""
        options = {name: value for name, value in options.items() if value is not None}
        if job is not None:
            if model is not None:
                raise InvalidArgumentError("give a model or a job, and not both")
            model = job if isinstance(job, Job) else fetch_job(self._connection, job)
        if isinstance(model, (Job, StoredModel)):
            return _complete(model.model, options)
        if isinstance(model, int) or (isinstance(model, str) and model.isdigit()):
            raise InvalidArgumentError(
                f"a model is a name or a permea.Model, not {model!r}; for the model of that job, "
                f"give client.job({model})"
            )
        if model is None or isinstance(model, str):
            model = Model(model or "")
        if not isinstance(model, Model):
            raise InvalidArgumentError(f"a model is a name, a permea.Model or a Job, not {model!r}")
        return Naming(with_options(model, options))

    def spec(self, model: Model) -> Message:
        """Converts a model as it stands, and refuses one that the server is too old for."""
        spec = model_spec(model)
        self.check_method(model.method)
        if needs_polymers(spec.name):
            self.vocabularies.require("polymers, options and titles", lambda known: known.polymers)
        return spec

    def check_method(self, method: str | None) -> None:
        if method not in (None, DEFAULT_METHOD):
            self.vocabularies.require(
                f"the method {method}", lambda known: "method" in known.options
            )

    def is_polymer(self, spec: Message) -> bool:
        preset = preset_of(spec.name)
        return preset in self.vocabularies.knowing(preset).polymers

    def subject(self, naming: Naming, question: Question, height: str | None = None) -> Subject:
        """Returns the one model that fits, and warns if it is not just the one that was named."""
        spec, rule = self._spec_and_rule(naming.model, height)
        found = self._find(spec, question, naming)
        if found is not None:
            [stored] = found.models
            if not found.named_in_full:
                warn(f"Using {_listed(stored)}, which is the one stored model that fits.")
                spec, rule = self._spec_and_rule(read_model(stored.spec), height)
            has_lengths = question.lengths and set(question.lengths) <= set(stored.lengths)
            for longer in () if has_lengths else found.longer:
                warn(f"{_listed(longer)} has longer walks; name that model to use them.")
        shown = spec
        if needs_polymers(spec.name):  # A polymer has many names, so its answer gets the server's.
            with contextlib.suppress(NotFoundError):  # With fix_across, only its slices have jobs.
                shown = self._connection.call("GetModel", spec).spec
        attributes = {**model_attributes(shown), **({"height": height.lower()} if height else {})}
        return Subject(spec, rule, attributes)

    def longest_length(self, subject: Subject) -> float:
        stored = self._connection.call("GetModel", subject.spec)
        if stored.jobs and not stored.lengths:
            raise FailedPreconditionError(
                f"{stored.title} has no samples yet; wait for its job, or resume it"
            )
        return float(max(stored.lengths, default="inf"))

    def missing(self, model: Model) -> NotFoundError:
        """Returns the error for a model without jobs. It lists the others, its namesakes first."""
        cause = f"no data for {python_source(model)}" if model.name else "no model that fits"
        every = list(self._connection.pages("ListModels", "models"))
        every.sort(key=lambda stored: preset_of(stored.spec.name) != preset_of(model.name))
        others = f", or name one of these:{_lines(every)}" if every else ""
        return self._connection.not_found(f"the store has {cause}; run a job first{others}")

    def _spec_and_rule(self, model: Model, height: str | None) -> tuple[Message, int | None]:
        """Returns a question's model and height rule. A polymer has the rule in its name."""
        spec, rule = self.spec(model), arguments.height_rule(height)
        if height is None or not self.is_polymer(spec):
            return spec, rule
        if model.height is None:
            spec.name = join_name(spec.name, {"height": height.lower()})
        elif model.height != height.lower():
            raise InvalidArgumentError(
                f"this polymer has the height {model.height}, and not {height}; leave height out"
            )
        return spec, None

    def _find(self, spec: Message, question: Question, naming: Naming) -> Message | None:
        """Returns a response with one model, or None if the name has to be taken as it stands."""
        request = message(
            "FindModelsRequest",
            model=spec,
            held_weights=question.held,
            varied_weights=question.varied,
            lengths=question.lengths,
        )
        try:
            found = self._connection.call("FindModels", request)
        except UnimplementedError:
            if naming.model.name:
                return None
            raise self.vocabularies.too_old("finding a model without its name") from None
        if naming.complete and not found.named_in_full:
            return None
        if not found.models:
            raise self.missing(naming.model)
        if len(found.models) > 1:
            raise NotFoundError(f"several models fit; name one of them:{_lines(found.models)}")
        return found


def _complete(model: Model, options: Mapping[str, Any]) -> Naming:
    for name, value in options.items():
        if with_options(model, {name: value}) != model:
            raise InvalidArgumentError(
                f"that names {python_source(model)}, and {name}={value!r} would make it another "
                f"model; leave {name} out"
            )
    return Naming(model, complete=True)


def _reach(stored: Message) -> str:
    return f"to length {max(stored.lengths)}" if stored.lengths else "no samples yet"


def _listed(stored: Message) -> str:
    return f"{python_source(read_model(stored.spec))} ({_reach(stored)})"


def _lines(models: Iterable[Message]) -> str:
    """Gives each model a line that can be pasted into Python."""
    lines = [f"{python_source(read_model(each.spec))}  # {_reach(each)}" for each in models]
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = [f"# and {len(lines) - _MOST_LISTED} more, in client.models()"]
    return "".join(f"\n    {line}" for line in lines)
