"""Reduces what a command prints or writes to the part that a program may rely on."""

from __future__ import annotations

import csv
import json
from pathlib import Path
from typing import Any

import h5py
import numpy as np

# Of these only the type is kept: they measure a run, or they are prose.
UNSTEADY = {"cpu_seconds", "elapsed_seconds", "create_time", "product_version", "steps",
            "median_error", "worst_error", "reason", "failure", "damage", "title", "conventions",
            "description"}
# Programs find rows by these.
LABELS = {"quantity", "method", "panel"}


def steady(name: str, value: Any, remark: str) -> Any:
    """A remark "with NAME..." keeps the values of those unsteady fields."""
    if name in UNSTEADY and name not in remark.split():
        return "a text" if isinstance(value, str) else "a number or null"
    return value


def read_rows(rows: list[dict[str, Any]], remark: str) -> Any:
    """Gives the columns by name. The remark "fields" keeps only their names, and the labels."""
    columns = {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}
    if remark == "fields":
        return {name: dict.fromkeys(columns[name] if name in LABELS else ()) for name in columns}
    return {name: [steady(name, cell, remark) for cell in columns[name]] for name in columns} or []


def read_json(text: str, remark: str) -> Any:
    value = json.loads(text)
    if isinstance(value, list):
        return {"array": read_rows(value, remark)}
    return {"object": read_rows([value], remark)}


def read_csv(text: str, remark: str) -> Any:
    def parse(cell: str) -> Any:
        try:
            number = json.loads(cell)
        except ValueError:
            return cell
        return cell if isinstance(number, bool) else number

    rows = csv.DictReader(text.splitlines(keepends=True))
    return read_rows([{name: parse(cell) for name, cell in row.items()} for row in rows], remark)


def read_hdf5(path: Path) -> Any:
    def describe(node: Any) -> Any:
        found = {f"@{name}": steady(name, np.asarray(value).tolist(), "")
                 for name, value in node.attrs.items() if not name.isupper() and name[0] != "_"}
        if isinstance(node, h5py.Group):
            return found | {name: describe(child) for name, child in node.items()}
        if node.name == "/jobs":
            return found | {"jobs": [dict.fromkeys(job) | {"spec": job["spec"]}
                                     for job in map(json.loads, node[:])]}
        return found | {"type": str(node.dtype), "values": node[:].tolist()}

    with h5py.File(path) as file:
        return describe(file)


def read_file(path: Path, remark: str) -> Any:
    if path.suffix == ".csv":
        return read_csv(path.read_text(), remark)
    if path.suffix == ".h5":
        return read_hdf5(path)
    return {"signature": path.read_bytes()[:4].hex()}
