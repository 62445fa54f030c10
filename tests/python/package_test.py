"""The package as a user gets it: built, installed outside the checkout, and up to date."""

from __future__ import annotations

import json
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import pytest
from google.protobuf.descriptor_pb2 import FileDescriptorSet
from google.protobuf.internal import api_implementation

from programs import PROGRAMS, ROOT, Server, cli, run

PACKAGE = ROOT / "client" / "python"

REPORT = """
import json, sys, permea
from google.protobuf.internal import api_implementation
client = permea.connect(sys.argv[1])
client.run("full", 10, tours=200, focus={"w": (1, 3)})
data = client.query("full", length=10, b=[0.5, 1], w=2, y=1)
rows = data.to_dataframe().reset_index().to_dict("records")
print(json.dumps([permea.__file__, api_implementation.Type(), rows]))
"""


@pytest.fixture
def checkout(tmp_path: Path) -> Path:
    """Copies what git would hold of the package, so that a file that git ignores is missing."""
    copy = tmp_path / "checkout"
    (copy / "client").mkdir(parents=True)
    shutil.copytree(PACKAGE, copy / "client" / "python")
    shutil.copy(ROOT / ".gitignore", copy)
    git = "git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.org"
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "-m", "The package")
    run(*git, "clean", "-dfx")
    return copy


@pytest.fixture
def server(tmp_path: Path) -> Iterator[Server]:
    with Server(tmp_path / "store") as server:
        yield server


def install_and_compare(source: object, folder: Path, server: Server, implementation: str) -> None:
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder)
    python = folder / "bin" / "python"
    (tools := folder / "tools").mkdir()
    (tools / "git").symlink_to(str(shutil.which("git")))
    bare = {"PATH": str(tools), "PROTOCOL_BUFFERS_PYTHON_IMPLEMENTATION": implementation}
    pip = "-m pip install --no-index --no-build-isolation --no-cache-dir".split()
    run(python, *pip, source, env=bare, cwd=folder)

    file, used, rows = json.loads(run(python, "-c", REPORT, server.address, env=bare, cwd=folder))
    assert Path(file).is_relative_to(folder) and Path(file).with_name("py.typed").exists()
    assert used == implementation
    theirs = cli("query", "full", "-b", "0.5,1", "-w", 2, "--server", server.address)
    assert rows == [{**row, "reason": row["reason"] or ""} for row in theirs]


def test_a_wheel_on_protobuf_in_pure_python(checkout: Path, tmp_path: Path, server: Server) -> None:
    # Without --wheel the wheel is built from the source archive, which tests both.
    run(sys.executable, "-m", "build", "--no-isolation", "-o", tmp_path, checkout / "client/python")
    [wheel] = tmp_path.glob("*.whl")
    version = run(PROGRAMS / "permea-server", "--version").split()[1].partition("+")[0]
    assert wheel.name == f"permea-{version}-py3-none-any.whl"
    install_and_compare(wheel, tmp_path / "environment", server, "python")


def test_a_git_url_on_native_protobuf(checkout: Path, tmp_path: Path, server: Server) -> None:
    url = f"git+{checkout.as_uri()}#subdirectory=client/python"
    install_and_compare(url, tmp_path / "environment", server, api_implementation.Type())


def test_the_descriptors_are_those_of_the_proto_files(tmp_path: Path) -> None:
    def ours(file: Path) -> list[object]:
        """Google's own files change with the version of protoc."""
        files = FileDescriptorSet.FromString(file.read_bytes()).file
        return [file for file in files if file.package == "permea.v1"]

    run(ROOT / "scripts" / "python-api", tmp_path / "api.binpb")
    fresh = ours(tmp_path / "api.binpb")
    assert len(fresh) == len(list((ROOT / "proto").rglob("*.proto")))
    assert ours(PACKAGE / "permea" / "api.binpb") == fresh, "run scripts/python-api"


def test_every_call_of_the_service_is_used() -> None:
    calls = re.findall(r"rpc (\w+)", (ROOT / "proto/permea/v1/service.proto").read_text())
    source = "".join(file.read_text() for file in (PACKAGE / "permea").glob("*.py"))
    assert calls and [call for call in calls if f'"{call}"' not in source] == []
