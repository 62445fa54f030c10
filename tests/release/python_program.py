"""A program that uses the Python package widely, and prints what it gets as JSON.

It works on the empty server of PERMEA_SERVER, or else on a new directory. Only ever add to it.
"""

from __future__ import annotations

import dataclasses
import datetime
import json
import math
import os
from typing import Any, Callable

import pandas as pd
import xarray as xr

import permea

WALL = permea.Model("localised-bisolvent", {"b": 0}, 3, 2)


def layout(dataset: xr.Dataset) -> Any:
    variables = {name: {"dimensions": list(variable.dims), "kind": variable.dtype.kind}
                 for name, variable in dataset.variables.items()}
    return {"variables": variables, "coordinates": dict.fromkeys(dataset.coords),
            "attributes": dataset.attrs}


def numbers(dataset: xr.Dataset) -> Any:
    return layout(dataset) | {
        str(name): [None if x != x else "inf" if x == math.inf else x
                    for x in variable.values.ravel().tolist()]
        for name, variable in dataset.variables.items() if name != "reason"}


def attributes(thing: Any, *steady: str) -> Any:
    """Gives the values of the attributes that are named, and the types of the others."""
    values = {name: getattr(thing, name) for name in dir(thing) if not name.startswith("_")}
    return {name: value if name in steady else type(value).__name__
            for name, value in values.items()}


def describe_job(job: permea.Job) -> Any:
    return attributes(job, "id", "state", "phase", "model", "length", "method", "focus", "seed",
                      "stream", "kept_lengths", "budget", "tours", "active")


def raised(action: Callable[[], object]) -> Any:
    try:
        action()
    except permea.PermeaError as error:
        return {base.__name__: True for base in type(error).__mro__}
    return "nothing"


def use_jobs(client: permea.Client) -> dict[str, Any]:
    seen = {"enumerate": describe_job(client.enumerate("full", 4, threads=1))}
    job = client.run(WALL, 8, time="1h", tours=1e2, precision=1e-9, focus={"w": (1, 2)}, keep=[4],
                     seed=5, stream=2, threads=1)
    seen["run"] = describe_job(job)
    job.resume(time=datetime.timedelta(hours=2), tours=200, precision=1e-8, threads=2)
    seen["resume"] = describe_job(client.job(2))
    guide = client.learn("localisation", 8, focus={"w": 2}, keep=[4], seed=6, threads=1)
    seen["learn"] = describe_job(guide)
    client.export_jobs("guide.permea", job=guide)
    endless = client.run(guide="guide.permea", time=600, threads=1, wait=False)
    seen["timeout"] = raised(lambda: endless.wait(0.05, progress=False))
    seen["delete while active"] = raised(endless.delete)
    seen["cancel"] = [endless.refresh().active, endless.cancel().state]
    seen["wait for a stopped job"] = raised(endless.wait)
    endless.delete()
    seen["repeat"] = raised(lambda: client.run(WALL, 8, focus={"w": (1, 2)}, seed=5, stream=2))
    return seen | {"jobs": [job.id for job in client.jobs()]}


def ask(client: permea.Client) -> dict[str, Any]:
    found = client.critical("directed", "w", (1.2, 3), length=128, b=0, y=1, a=1,
                            order_parameter="m", exponent_curves=True)
    line = client.critical("directed", "w", (1.2, 3), length=128, b=[0, 0.5])
    boundaries = client.directed_boundaries(b=(0.5, 3), w=(1, 4), y=2, a=1, logarithmic=True)
    return {
        "grid": numbers(client.query("full", [2, 4], b=[0, 2], w=1.5, y=[3], height="signed")),
        "points": numbers(client.query("full", points=pd.DataFrame({"b": [1, 2], "w": [3, 4]}))),
        "points in a dict": numbers(client.query("full", 4, points={"y": [2]}, b=0.5)),
        "limit": numbers(client.query("directed", math.inf, b=3, w=[2, 6], a=1.1)),
        "dense": numbers(client.histogram("full", 2, height="absolute")),
        "sparse": numbers(client.histogram("full", 2, dense=False)),
        "batches": layout(client.histogram(WALL, batches=True)),
        "critical": layout(found),
        "labels": dict.fromkeys([*found.quantity.values, *found.estimator.values]),
        "critical weight": round(found.critical_weight.item(), 1),
        "line": layout(line),
        "boundaries": {" ".join(sorted(each.phases.values)): layout(each) for each in boundaries},
        "wrong weight": raised(lambda: client.query("full", w=-1)),
        "missing length": raised(lambda: client.query("full", 50)),
    }


def use_store(client: permea.Client) -> dict[str, Any]:
    client.export_jobs("all.permea")
    client.export_jobs("wall.permea", model=WALL)
    return {
        "model": attributes(client.model(WALL), "model", "free_weights", "lengths",
                            "exact_lengths", "jobs", "tours"),
        "models": {stored.model.name: stored.jobs for stored in client.models()},
        "delete_model": client.delete_model(WALL),
        "import": client.import_jobs("wall.permea"),
        "restore": raised(lambda: client.import_jobs("all.permea", restore=True)),
        "no archive": raised(lambda: client.import_jobs(__file__)),
        "check": client.check(),
        "version": type(permea.__version__).__name__,
    }


if __name__ == "__main__":
    with permea.connect() if "PERMEA_SERVER" in os.environ else permea.open_store() as opened:
        results = use_jobs(opened) | ask(opened) | use_store(opened)
    print(json.dumps(results, default=dataclasses.asdict))
