"""The packages of the image's build stage, in bare Debian roots that cannot see the checkout."""

from __future__ import annotations

import json
import re
import shutil
from pathlib import Path
from typing import Iterator

import pytest

from deployed import BUILT, CONSUMER, WALKS, assert_counts_walks
from programs import run

# Starts the installed server, and gives its address to the consumer in $1.
WITH_SERVER = """
coproc permea-server --data "$(mktemp -d)" --listen 127.0.0.1:0
trap 'kill $COPROC_PID; wait' EXIT
read -r _ _ address <&"${COPROC[0]}"
"$1" "$address"
"""


class Root:
    def __init__(self, path: Path) -> None:
        self.path = path
        run("cp", "--archive", BUILT / "base", path)
        shutil.copytree(CONSUMER, path / "small")
        self.shell("apt-get update")

    def shell(self, script: str, *arguments: str, user: str = "root") -> str:
        return run("unshare", "--pid", "--fork", "--mount-proc", f"--root={self.path}", "--wd=/tmp",
                   "runuser", "--user", user, "--", "bash", "-ec", script, "bash", *arguments,
                   env={"PATH": "/usr/sbin:/usr/bin", "DEBIAN_FRONTEND": "noninteractive"})

    def install(self, packages: str) -> None:
        """Takes Debian's packages by name, and ours as /packages/FILE."""
        if "/packages/" in packages:
            shutil.copytree(BUILT / "packages", self.path / "packages")
        self.shell(f"apt-get install -y {packages}")

    def assert_consumers_count(self, build: str) -> None:
        assert int(self.shell(f"{build}/with_core")) == WALKS[10]
        assert int(self.shell(WITH_SERVER, f"{build}/with_client")) == WALKS[10]


@pytest.fixture
def root(tmp_path: Path) -> Iterator[Root]:
    yield Root(tmp_path / "root")
    shutil.rmtree(tmp_path / "root")


def test_the_package_runs_the_readme(root: Root) -> None:
    root.install("/packages/permea_*.deb")
    readme = (root.path / "usr/share/doc/permea/README.md").read_text()
    for command in ("run", "query", "diagram"):
        print(root.shell(re.findall(f"(?m)^    (permea {command} .*)", readme)[0], user="nobody"))
    assert any(figure.suffix in (".pdf", ".png") for figure in (root.path / "tmp").iterdir())
    answers = root.shell("permea query full --length 16 --format json", user="nobody")
    assert_counts_walks(json.loads(answers)[0])

    root.shell("apt-get purge -y permea")
    assert not [path for path in (root.path / "usr").rglob("permea*")]


def test_a_consumer_of_the_package(root: Root) -> None:
    root.install("--no-install-recommends /packages/*.deb g++ cmake make")
    root.shell("cmake -S /small -B found && cmake --build found")
    root.assert_consumers_count("found")


def test_a_consumer_of_the_repository(root: Root) -> None:
    root.install("--no-install-recommends g++ cmake make git libabsl-dev libhwy-dev libeigen3-dev"
                 " libgrpc++-dev libprotobuf-dev protobuf-compiler-grpc")
    run("git", "clone", "--bare", "--no-hardlinks", BUILT / "source", root.path / "permea.git")
    fetch = "cmake -S /small -DFROM_GIT=file:///permea.git"
    root.shell(f"{fetch} -B core -DPARTS=core -DCMAKE_DISABLE_FIND_PACKAGE_gRPC=ON")
    root.shell(f"{fetch} -B client -DPARTS=client -DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON")

    root.shell(f"{fetch} -B fetched && cmake --build fetched --target with_core")
    assert not list((root.path / "tmp/fetched").rglob("libpermea_proto.a"))
    root.shell("cmake --build fetched")
    root.shell("cmake --install fetched --prefix /nothing && test ! -e /nothing")

    # The server and its libraries come only now.
    root.install("--no-install-recommends /packages/permea_*.deb")
    root.assert_consumers_count("fetched")
