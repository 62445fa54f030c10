"""The documented kubectl commands on a real control plane. It has no node, so no pod runs."""

from __future__ import annotations

import json
import socket
import subprocess
from pathlib import Path
from typing import Any, Iterator

import pytest

from deployed import manifests, wait_until
from programs import ROOT, run

FOLDER = ROOT / "deploy/kubernetes"


def succeeds(*words: str) -> bool:
    return subprocess.run(words, capture_output=True).returncode == 0


def write_credentials(state: Path) -> None:
    """One key and certificate serve every role."""
    run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", "key", "-out",
        "cert", "-subj", "/O=system:masters/CN=test", "-addext", "subjectAltName=IP:127.0.0.1",
        cwd=state)
    for words in ("set-cluster test --server=https://127.0.0.1:6443 --certificate-authority=cert",
                  "set-credentials test --client-certificate=cert --client-key=key",
                  "set-context test --cluster=test --user=test", "use-context test"):
        run("kubectl", "config", *words.split(), cwd=state)


@pytest.fixture(scope="module", autouse=True)
def control_plane(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    """Its namespace admits only pods that meet the `restricted` Pod Security Standard."""
    assert socket.if_nameindex() == [(1, "lo")], "its ports are fixed: use scripts/long-tests"
    state = tmp_path_factory.mktemp("kubernetes")
    daemons: list[subprocess.Popen[bytes]] = []

    def start(*words: str) -> None:
        with open(state / f"{words[0]}.log", "w") as log:
            daemons.append(subprocess.Popen(words, cwd=state, stdout=log, stderr=log))

    with pytest.MonkeyPatch.context() as environment:
        environment.setenv("KUBECONFIG", str(state / "config"))
        environment.setenv("KUBECACHEDIR", str(state / "cache"))
        write_credentials(state)
        try:
            start("etcd")
            start("kube-apiserver", "--etcd-servers=http://127.0.0.1:2379",
                  "--advertise-address=127.0.0.1", "--endpoint-reconciler-type=none",
                  "--tls-cert-file=cert", "--tls-private-key-file=key", "--client-ca-file=cert",
                  "--service-account-issuer=test", "--service-account-key-file=key",
                  "--service-account-signing-key-file=key")
            wait_until(lambda: succeeds("kubectl", "get", "namespace", "default"),
                       f"the API server is up; its log is in {state}", 90)
            start("kube-controller-manager", "--kubeconfig=config", "--leader-elect=false",
                  "--secure-port=0")
            wait_until(lambda: succeeds("kubectl", "get", "serviceaccount", "default"),
                       f"the controllers are up; their log is in {state}", 90)
            run("kubectl", "label", "namespace", "default",
                "pod-security.kubernetes.io/enforce=restricted")
            yield
        finally:
            for daemon in daemons:
                daemon.kill()
                daemon.wait()


def pods(component: str) -> list[Any]:
    found = run("kubectl", "get", "pods", "--output=json",
                f"--selector=app.kubernetes.io/component={component}")
    return list(json.loads(found)["items"])


def test_the_server_gets_its_pod_volume_and_token() -> None:
    run("sh", "-c", "openssl rand -hex 32 | tr -d '\\n' |"
        " kubectl create secret generic permea --from-file=token=/dev/stdin")
    run("kubectl", "apply", "--warnings-as-errors", "-f", FOLDER / "server.yaml")
    wait_until(lambda: pods("server"), "the server's pod is admitted", 60)

    [pod] = pods("server")
    assert pod["metadata"]["name"] == "permea-0"
    assert succeeds("kubectl", "get", "persistentvolumeclaim", "data-permea-0")
    token = run("sh", "-c", "kubectl get secret permea -o 'jsonpath={.data.token}' | base64 -d")
    assert len(token) == 64


def test_each_shard_gets_a_stream_of_its_own() -> None:
    count = manifests("kubernetes/shards.yaml")[0]["spec"]["completions"]
    run("kubectl", "create", "--warnings-as-errors", "-f", FOLDER / "shards.yaml")
    wait_until(lambda: len(pods("shard")) == count, "the shards' pods are admitted", 60)

    streams = set()
    for pod in pods("shard"):
        variables = {variable["name"]: variable for variable in pod["spec"]["containers"][0]["env"]}
        annotation = variables["STREAM"]["valueFrom"]["fieldRef"]["fieldPath"].split("'")[1]
        streams.add(int(pod["metadata"]["annotations"][annotation]))
    assert streams == set(range(count))


def report(pod: Any, status: Any) -> None:
    """Does what the pod's node would."""
    run("kubectl", "patch", "pod", pod["metadata"]["name"], "--subresource=status", "--type=merge",
        "--patch", json.dumps({"status": status}))


@pytest.mark.parametrize("change, outcome", [({}, "Complete"), ({"backoffLimit": 64}, "Failed")])
def test_a_failing_index_does_not_end_the_job(change: Any, outcome: str) -> None:
    """The second case shows that these failures would end a Job that had a limit."""
    [job] = manifests("kubernetes/shards.yaml")
    name = f"to-be-{outcome.lower()}"
    job["metadata"] = {"name": name}
    job["spec"] |= {"completions": 3, "parallelism": 3} | change
    job["spec"]["template"]["metadata"]["labels"]["app.kubernetes.io/component"] = name
    run("kubectl", "create", "-f", "-", input=json.dumps(job))
    wait_until(lambda: len(pods(name)) == 3, "the pods are admitted", 60)

    def job_status() -> Any:
        return json.loads(run("kubectl", "get", "job", name, "--output=json"))["status"]

    def has_ended() -> bool:
        return any(entry["type"] == outcome for entry in job_status().get("conditions", []))

    failing, finishing, waiting = pods(name)
    container = {"name": "shard", "image": "permea", "imageID": "", "ready": False,
                 "restartCount": 10000, "state": {"waiting": {"reason": "CrashLoopBackOff"}}}
    report(failing, {"phase": "Running", "containerStatuses": [container]})
    if outcome == "Complete":
        report(finishing, {"phase": "Succeeded"})
        wait_until(lambda: job_status().get("succeeded"), "the controller has seen both", 60)
        assert job_status()["active"] == 2 and not job_status().get("conditions")
        for pod in (failing, waiting):
            report(pod, {"phase": "Succeeded"})
    wait_until(has_ended, f"the Job is {outcome}", 60)


@pytest.mark.parametrize("change, refusal", [({"runAsNonRoot": False}, "violates PodSecurity"),
                                             ({"runAsNoRoot": True}, "unknown field")])
def test_the_control_plane_catches_mistakes(change: Any, refusal: str) -> None:
    spec = manifests("kubernetes/shards.yaml")[0]["spec"]["template"]["spec"]
    spec["securityContext"] |= change
    pod = {"apiVersion": "v1", "kind": "Pod", "metadata": {"name": "wrong"}, "spec": spec}
    done = subprocess.run(["kubectl", "create", "-f", "-"], input=json.dumps(pod),
                          capture_output=True, text=True)
    assert done.returncode != 0 and refusal in done.stderr
