"""The conda recipe repeats what other files say, and must keep up with them."""

from __future__ import annotations

import json
import re

from deployed import manifests
from programs import ROOT

[RECIPE] = manifests("conda/recipe.yaml")
NEEDS = {output["package"]["name"]: output["requirements"] for output in RECIPE["outputs"]}


def found_in(file: str, pattern: str) -> str:
    return str(re.findall(pattern, (ROOT / file).read_text())[0])


def test_the_version_is_the_projects() -> None:
    assert RECIPE["context"]["version"] == found_in("CMakeLists.txt", r"permea VERSION (\S+)")


def test_the_libraries_are_those_of_the_environment() -> None:
    libraries = re.findall(r"- (\S+)", found_in("environment.yml", r"# Libraries.*([^#]*)"))
    assert [need.replace(" ", "") for need in NEEDS["permea-programs"]["host"]] == libraries


def test_the_client_gets_its_dependencies() -> None:
    wanted = json.loads(found_in("client/python/pyproject.toml", r"(?m)^dependencies = (.*)"))
    assert set(wanted) <= {need.replace(" ", "") for need in NEEDS["permea"]["run"]}
