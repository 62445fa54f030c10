"""The Kubernetes and compose files, against their schemas and against the programs."""

from __future__ import annotations

import re
from typing import Any

import pytest
from kubernetes.client import models

from deployed import manifests
from programs import PROGRAMS, ROOT, run

STATEFUL_SET, SERVICE, POLICY = manifests("kubernetes/server.yaml")
[JOB] = manifests("kubernetes/shards.yaml")


def parse(value: Any, kind: str) -> Any:
    """Builds a type of Kubernetes' own client, but unlike it refuses unknown fields."""
    if match := re.fullmatch(r"list\[(.*)\]", kind):
        assert isinstance(value, list)
        return [parse(item, match[1]) for item in value]
    if match := re.fullmatch(r"dict\(str, (.*)\)", kind):
        return {key: parse(item, match[1]) for key, item in value.items()}
    if not kind.startswith("V1"):
        assert kind in ("object", type(value).__name__), f"{value!r} is no {kind}"
        return value
    model = getattr(models, kind)
    names = {field: name for name, field in model.attribute_map.items()}
    assert set(value) <= set(names), f"unknown fields in a {kind}"
    # The constructor insists on the required fields.
    return model(**{names[field]: parse(item, model.openapi_types[names[field]])
                    for field, item in value.items()})


@pytest.mark.parametrize("document", [STATEFUL_SET, SERVICE, POLICY, JOB])
def test_kubernetes_schema(document: Any) -> None:
    parse(document, "V1" + document["kind"])


@pytest.mark.parametrize("spec", [{"replica": 1}, {"replicas": "1"}])
def test_the_schema_catches_mistakes(spec: Any) -> None:
    with pytest.raises(AssertionError):
        parse(STATEFUL_SET["spec"] | spec, "V1StatefulSetSpec")


def test_kubernetes_objects_find_each_other() -> None:
    server, shard = (document["spec"]["template"] for document in (STATEFUL_SET, JOB))
    for selector in (STATEFUL_SET["spec"]["selector"]["matchLabels"], SERVICE["spec"]["selector"],
                     POLICY["spec"]["podSelector"]["matchLabels"]):
        assert selector.items() <= server["metadata"]["labels"].items()
        assert not selector.items() <= shard["metadata"]["labels"].items()
    admitted = POLICY["spec"]["ingress"][0]["from"][0]["podSelector"]["matchLabels"]
    assert admitted.items() <= shard["metadata"]["labels"].items()

    address = f"{SERVICE['metadata']['name']}:{SERVICE['spec']['ports'][0]['port']}"
    assert f"--server={address}" in shard["spec"]["containers"][0]["args"]
    for document in (STATEFUL_SET, JOB):
        pod = document["spec"]["template"]["spec"]
        claims = [claim["metadata"] for claim in document["spec"].get("volumeClaimTemplates", [])]
        assert ({mount["name"] for mount in pod["containers"][0]["volumeMounts"]}
                == {volume["name"] for volume in pod["volumes"] + claims})


def test_no_failure_of_a_shard_discards_work() -> None:
    """An emptyDir outlives a container but not its pod, and a failed Job deletes its pods."""
    pod = JOB["spec"]["template"]["spec"]
    assert pod["restartPolicy"] == "OnFailure" and JOB["spec"]["backoffLimit"] == 2**31 - 1
    [shard] = pod["containers"]
    options = dict(word.split("=") for word in shard["args"][1:])
    assert any(options["--data"].startswith(mount["mountPath"] + "/")
               for mount in shard["volumeMounts"])
    assert "--reconnect" in options


def test_compose_schema() -> None:
    run("docker-compose", "--file", ROOT / "deploy/compose/compose.yaml", "config", "--quiet")


@pytest.mark.parametrize("name", ["Dockerfile", "deploy/compose/compose.yaml",
                                  "deploy/kubernetes/server.yaml",
                                  "deploy/systemd/permea.service.in"])
def test_the_server_knows_every_variable(name: str) -> None:
    settings = re.sub(r"(?m)^\s*#.*", "", (ROOT / name).read_text())
    variables = re.findall(r"\bPERMEA_(\w+)", settings)
    flags = {"--" + variable.lower().replace("_", "-") for variable in variables}
    assert flags and flags <= set(run(PROGRAMS / "permea-server", "--help").split())
