"""Runs the commands of the README, the tutorial and other pages, as written.

A block is run if it is indented, or fenced as sh or python. A page is one shell session, in a
folder that stands for a checkout, and its Python blocks together are one script at the end of it.

Unless MANUAL_AS_WRITTEN is set, every length is divided by 4, and every budget becomes 2000 tours.
The tutorial keeps its lengths and gets 10,000 tours, since its results are checked. In any case:

- scripts/test, scripts/build and scripts/install-packages are only checked to exist, since they
  are what has led to this test. scripts/demo is run.
- A command that serves until it is stopped goes to the background, as into a second terminal.
- The port 50051 becomes a free one, and no browser is opened.
"""

from __future__ import annotations

import csv
import os
import re
import socket
import subprocess
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

import pytest

from programs import PROGRAMS, ROOT

BLOCK = re.compile(
    r"^```(?P<language>\w*)\n(?P<fenced>(?s:.*?))^```|(?<=\n\n)(?P<indented>(?: {4}.*\n+)+)", re.M
)

SESSION = """
set -euxo pipefail
servers=()
trap 'for server in "${servers[@]}"; do kill "$server"; wait "$server" || true; done' EXIT
serve() {
  exec {said}< <(exec "$@")
  servers+=($!)
  read -r -u "$said"
}
"""


def blocks(page: str, language: str) -> Iterator[str]:
    for block in BLOCK.finditer(page):
        if ("sh" if block["indented"] else block["language"]) == language:
            yield textwrap.dedent(block["indented"] or block["fenced"])


def shrunk(code: str, divisor: int = 4, tours: str = "2000") -> str:
    def divided(lengths: re.Match[str]) -> str:
        return re.sub(r"\d+", lambda length: str(-(-int(length[0]) // divisor)), lengths[0])

    if os.environ.get("MANUAL_AS_WRITTEN"):
        return code
    code = re.sub(r"(--length|--keep) [\d,]+|length=(\d+|\[.*?\])", divided, code)
    code = re.sub(r"( --(time|tours|precision) \S+)+", f" --tours {tours}", code)
    return re.sub(r"\b(time|tours|precision)=[^,)]+", f"tours={tours}", code)


def lay_out_checkout(folder: Path) -> None:
    (folder / "build").mkdir()
    (folder / "build" / "bin").symlink_to(PROGRAMS)
    (folder / "scripts").mkdir()
    for name in ("demo", "test", "build", "install-packages"):
        source, copy = ROOT / "scripts" / name, folder / "scripts" / name
        copy.write_text(shrunk(source.read_text()) if name == "demo" else "#!/bin/sh\n")
        copy.chmod(source.stat().st_mode)
    (folder / "scripts" / "toolchain.sh").write_text("provide_toolchain() { :; }\n")


def session(page: str, **shrinking) -> str:
    commands = shrunk("".join(blocks(page, "sh")), **shrinking)
    commands = re.sub(r"^permea explore\b", r"\g<0> --no-browser", commands, flags=re.M)
    commands = re.sub(r"^permea(-server| explore)\b", r"serve \g<0>", commands, flags=re.M)
    if script := shrunk("".join(blocks(page, "python")), **shrinking):
        commands += f"\n{sys.executable} - <<'END'\n{script}END\n"
    assert "permea" in commands
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    commands = commands.replace("127.0.0.1:50051", address)
    return f"{SESSION}export PERMEA_LISTEN={address}\n{commands}"


def run_page(name: str, folder: Path, **shrinking) -> None:
    lay_out_checkout(folder)
    script = session((ROOT / name).read_text(), **shrinking)
    settings = {"PYTHONPATH": str(ROOT / "client" / "python"), "MPLBACKEND": "agg"}
    done = subprocess.run(["bash", "-c", script], cwd=folder, env={**os.environ, **settings})
    assert done.returncode == 0
    for output in re.findall(r"--output (\S+)", script):
        assert (folder / output).stat().st_size > 0


@pytest.mark.parametrize("name", ["README.md", "docs/polymers.md", "docs/python.md",
                                  "docs/pivot.md", "docs/temperature.md"])
def test_the_commands_of_a_page_succeed(name: str, tmp_path: Path) -> None:
    run_page(name, tmp_path)


def test_the_tutorial_finds_what_it_says(tmp_path: Path) -> None:
    """Its jobs are seeded. Whole errors are wider than standard ones, so another seed would put
    a value three of them off less than once in 300 times."""
    run_page("docs/tutorial.md", tmp_path, divisor=1, tours="10000 --seed 1")

    def series(figure: str, name: str) -> list[dict[str, str]]:
        with open(tmp_path / f"{figure}.csv") as rows:
            return [row for row in csv.DictReader(rows) if row["series"] == name]

    for name, known, largest_error in ("w_c", 1.775615, 0.1), ("phi", 0.5, 0.2):
        found = series("collapse", name)[-1]
        assert abs(float(found["value"]) - known) < 3 * float(found["value_error"])
        assert float(found["value_error"]) < largest_error
    forces = [float(row["value"]) for row in series("boundary", "force_c")]
    assert len(forces) == 5 and forces == sorted(forces, reverse=True)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere() -> None:
    broken = []
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("deploy/*.md")):
        for link in re.findall(r"\]\((?!https?:)(.+?)\)", BLOCK.sub("", page.read_text())):
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []
