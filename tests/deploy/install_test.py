"""What `cmake --install` installs, used from where it lands."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from deployed import CONSUMER, WALKS, wait_until
from programs import PROGRAMS, ROOT, Server, run


def needs(tool: str) -> pytest.MarkDecorator:
    """For the tools that a machine may lack."""
    return pytest.mark.skipif(not shutil.which(tool), reason=f"{tool} is not on the path")


@pytest.fixture(scope="module")
def prefix(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("prefix")
    run("cmake", "--install", PROGRAMS.parent, "--prefix", folder)
    return folder


def test_another_project_links_both_libraries(prefix: Path, tmp_path: Path) -> None:
    run("cmake", "-S", CONSUMER, "-B", tmp_path, "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}",
        "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", "-DCMAKE_DISABLE_FIND_PACKAGE_RocksDB=ON",
        "-DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON")
    for unit in json.loads((tmp_path / "compile_commands.json").read_text()):
        assert " -W" not in unit["command"].replace(os.environ.get("CXXFLAGS", ""), "")
    run("cmake", "--build", tmp_path)

    assert int(run(tmp_path / "with_core")) == WALKS[10]
    with Server(tmp_path / "data") as server:
        assert int(run(tmp_path / "with_client", server.address)) == WALKS[10]


def test_an_unknown_component_is_named(prefix: Path, tmp_path: Path) -> None:
    with pytest.raises(AssertionError, match="'server' is not installed"):
        run("cmake", "-S", CONSUMER, "-B", tmp_path, "-G", "Ninja",
            f"-DCMAKE_PREFIX_PATH={prefix}", "-DPARTS=server")


def test_a_library_that_is_too_old_is_named(prefix: Path, tmp_path: Path) -> None:
    (old := tmp_path / "old").mkdir()
    (old / "hwy-config.cmake").touch()
    (old / "hwy-config-version.cmake").write_text("set(PACKAGE_VERSION 0.17.0)\n")
    for project, remedy in (ROOT, "PERMEA_TOOLCHAIN=conda"), (CONSUMER, "CMAKE_PREFIX_PATH"):
        refusal = subprocess.run(
            ["cmake", "-S", project, "-B", tmp_path / project.name, "-G", "Ninja",
             f"-DCMAKE_PREFIX_PATH={prefix}", f"-Dhwy_DIR={old}"], capture_output=True, text=True)
        said = " ".join(refusal.stderr.split())
        assert refusal.returncode != 0 and remedy in said
        assert re.search(r"needs hwy [\d.]+ or later, and found 0\.17\.0", said)


def test_headers_include_only_installed_headers(prefix: Path) -> None:
    include = prefix / "include"
    assert [path.name for path in include.iterdir()] == ["permea"]
    for header in include.rglob("*.h"):
        for name in re.findall(r'^#include "(.*)"', header.read_text(), re.MULTILINE):
            of_a_library = name.startswith(("absl/", "google/protobuf/", "hwy/"))
            assert (include / name).exists() or of_a_library, header


@needs("man")
@needs("help2man")
def test_manual_pages_have_every_word_of_the_help(prefix: Path) -> None:
    overview = run(prefix / "bin/permea", "--help")
    commands = re.findall(r"^  (\S+)  ", overview, re.MULTILINE)
    assert {"run", "query", "shard"} <= set(commands)
    pages = {"permea": overview, "permea-server": run(prefix / "bin/permea-server", "--help")}
    pages |= {f"permea-{name}": run(prefix / "bin/permea", name, "--help") for name in commands}

    def words(text: str) -> set[str]:
        return {word.strip(".:") for word in text.lower().split()}

    for name, help_text in pages.items():
        page = subprocess.run(
            ["man", "--warnings", "--local-file", prefix / f"share/man/man1/{name}.1.gz"],
            env={"PATH": os.environ["PATH"], "LC_ALL": "C.UTF-8", "MANWIDTH": "1000"},
            capture_output=True, text=True, check=True)
        assert page.stderr == ""
        assert words(help_text) - words(page.stdout) <= {"usage", "example"}, name
        lines = [line.strip() for line in page.stdout.splitlines()]
        assert lines[lines.index("NAME") + 1].startswith(f"{name} - ")
        for example in re.findall(r"^  (permea.*)", help_text, re.MULTILINE):
            assert example in lines, name


@pytest.mark.parametrize("line, offered", [
    ("permea qu", "query"),
    ("permea help wat", "watch"),
    ("permea --v", "--version"),
    ("permea run --le", "--length"),
    ("permea run pulled-", "pulled-bisolvent pulled-localised"),
    ("permea query --model local", "localised-bisolvent localisation"),
    ("permea jobs --format ", "table csv json"),
    ("permea import ", ""),
    ("permea nonsense ", ""),
    ("permea-server --tok", "--token-file"),
    ("permea-server --log-level w", "warning"),
])
def test_completion(prefix: Path, line: str, offered: str) -> None:
    words = line.split(" ")
    script = prefix / "share/bash-completion/completions" / words[0]
    complete = '. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _permea; echo ${COMPREPLY[*]}'
    reply = run("bash", "-c", complete, script, prefix / "bin" / words[0], *words[1:])
    assert reply.strip() == offered


@needs("systemd-analyze")
def test_systemd_accepts_the_unit(prefix: Path) -> None:
    # This includes that the program to start is there. A misspelt setting only prints a warning.
    verdict = subprocess.run(
        ["systemd-analyze", "verify", "--man=no", prefix / "lib/systemd/system/permea.service"],
        capture_output=True, text=True, check=True)
    assert "permea" not in verdict.stderr


def test_serve_makes_a_private_token_once(prefix: Path, tmp_path: Path) -> None:
    token = tmp_path / "token"
    settings = {"PATH": f"{prefix}/bin:/usr/bin:/bin", "PERMEA_DATA": str(tmp_path / "store"),
                "PERMEA_LISTEN": "127.0.0.1:0", "PERMEA_TOKEN_FILE": str(token)}
    tokens = set()
    for start in range(2):
        output = tmp_path / f"output{start}"
        with output.open("w") as file:
            server = subprocess.Popen([prefix / "libexec/permea/serve"], env=settings, stdout=file)
        try:
            wait_until(lambda: "\n" in output.read_text(), "the server listens")
            jobs = [prefix / "bin/permea", "jobs", "--server", output.read_text().split()[-1]]
            run(*jobs, env={"PERMEA_TOKEN": token.read_text().strip()})
            with pytest.raises(AssertionError, match="token"):
                run(*jobs, env={})
        finally:
            server.terminate()
        assert server.wait() == 0
        tokens.add(token.read_text())
    assert len(tokens) == 1 and re.fullmatch("[0-9a-f]{64}\n", tokens.pop())
    assert token.stat().st_mode & 0o777 == 0o600
