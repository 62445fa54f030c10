"""Which compiler and libraries the scripts choose, on machines made of stand-ins for the tools."""

from __future__ import annotations

import shutil
import subprocess
from pathlib import Path

import pytest

from programs import ROOT

BASIC_TOOLS = "bash cat cksum cp dirname env grep id ln mkdir nproc paste rm sed sort touch tr"
CMAKE = 'if [ "$1" = -S ]; then touch build/CMakeCache.txt build/build.ninja; fi'
INSTALLER = 'while [ "$1" != --prefix ]; do shift; done; mkdir -p "$2"; cp -r ../template/. "$2"'


class Machine:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.own_environment = folder / "checkout/build/conda/permea"
        shutil.copytree(ROOT / "scripts", folder / "checkout/scripts")
        shutil.copy(ROOT / "environment.yml", folder / "checkout")
        for name in ("bin", "template/bin", "template/conda-meta", "template/include/grpcpp",
                     "template/include/rocksdb"):
            (folder / name).mkdir(parents=True)
        for name in BASIC_TOOLS.split():
            (folder / "bin" / name).symlink_to(str(shutil.which(name)))
        for name in ("c++", "ninja", "ctest"):
            self.add(f"template/bin/{name}")
        self.add("template/bin/cmake", CMAKE)

    def add(self, tool: str, body: str = "") -> None:
        """The tool notes each of its calls."""
        (self.folder / tool).write_text(f'#!/bin/sh\necho "$0 $*" >> {self.folder}/calls\n{body}\n')
        (self.folder / tool).chmod(0o755)

    def add_system_packages(self) -> None:
        self.add("bin/apt-get")
        self.add("bin/dpkg-query", "echo installed")
        self.add("bin/cmake", CMAKE)
        self.add("bin/ninja")
        self.add("bin/ctest")

    def run(self, script: str, active: Path | None = None, status: int = 0, **settings: str) -> str:
        """What the script says, and then the calls that it has made."""
        (self.folder / "calls").write_text("")
        settings["PATH"] = str(self.folder / "bin")
        if active:
            settings |= {"CONDA_PREFIX": str(active), "PATH": f"{active}/bin:{settings['PATH']}"}
        done = subprocess.run([self.folder / "checkout/scripts" / script], env=settings,
                              capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done.stderr + (self.folder / "calls").read_text()


@pytest.fixture
def machine(tmp_path: Path) -> Machine:
    return Machine(tmp_path)


@pytest.mark.parametrize("script", ["demo", "test"])
def test_with_nothing_it_says_what_to_install(machine: Machine, script: str) -> None:
    said = machine.run(script, status=1)
    assert "librocksdb-dev" in said and "micromamba, mamba or conda" in said


@pytest.mark.parametrize("installer", ["conda", "mamba", "micromamba"])
def test_an_environment_is_made_once_and_kept(machine: Machine, installer: str) -> None:
    machine.add(f"bin/{installer}", INSTALLER)
    said = machine.run("test")
    assert "--override-channels --channel conda-forge" in said and " rocksdb " in said
    assert f"{machine.own_environment}/bin/ctest" in said
    said = machine.run("build")
    assert " create " not in said and f"{machine.own_environment}/bin/cmake --build" in said

    with (machine.folder / "checkout/environment.yml").open("a") as file:
        file.write("  - one-more\n")
    assert " one-more\n" in machine.run("build")


def test_a_failed_installation_leaves_no_environment(machine: Machine) -> None:
    machine.add("bin/conda", INSTALLER + "; exit 1")
    assert "reaches conda-forge" in machine.run("test", status=1)
    assert not machine.own_environment.exists()


def test_the_system_comes_before_an_unrelated_environment(machine: Machine) -> None:
    machine.add_system_packages()
    machine.add("bin/conda", INSTALLER)
    base = machine.folder / "template"
    (base / "include/rocksdb").rmdir()
    said = machine.run("test", active=base)
    assert f"{machine.folder}/bin/ctest" in said
    assert str(base) not in said and " create " not in said


def test_a_build_folder_follows_its_toolchain(machine: Machine) -> None:
    machine.add_system_packages()
    active = machine.folder / "template"
    assert "afresh" not in machine.run("build")
    said = machine.run("build", active)
    assert "afresh for the environment" in said and f"CXX_COMPILER={active}/bin/c++" in said
    assert "cmake -S" not in machine.run("build", active)
    (active / "conda-meta/rocksdb-99.json").touch()
    assert "-t clean" in machine.run("build", active)
    said = machine.run("build", active, PERMEA_TOOLCHAIN="system")
    assert "afresh for the system" in said and f"{active}/bin" not in said
    assert "conda or system" in machine.run("build", status=2, PERMEA_TOOLCHAIN="spack")
