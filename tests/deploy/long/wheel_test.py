"""The wheel, for a user of a bare Debian 11 that has only Python and the client's dependencies."""

from __future__ import annotations

import json
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import pytest

from deployed import COUNT_IN_PYTHON, ROOTS, WALKS, assert_counts_walks, readme_command
from programs import ROOT, run

SYSTEM = ROOTS / "debian11"
WHEELS = ROOTS / "conda/home/physicist/permea/build/wheels"

PIP = "-m pip install --quiet --no-index --no-deps *.whl"
VENV = f"/opt/python/bin/python -m venv --system-site-packages --without-pip 'my env'\n" \
       f"'my env/bin/python' {PIP}"
# How to install, and the words that then start Python and the command line. PATH has neither.
WAYS = {
    "venv": (VENV, "'my env/bin/python'", "'my env/bin/permea'"),
    "user": (f"/opt/python/bin/python {PIP} --user", "/opt/python/bin/python", ".local/bin/permea"),
    "target": (f"/opt/python/bin/python {PIP} --target there",
               "PYTHONPATH=there /opt/python/bin/python", "PYTHONPATH=there there/bin/permea"),
}

# Starts a server with these flags, and sets `address`.
SERVE = """
coproc SERVER {{ exec permea-server --data served --listen 127.0.0.1:0 {flags}; }}
server=$SERVER_PID
read -r _ _ address <&"${{SERVER[0]}}"
"""

FETCH = """
import sys, urllib.parse, urllib.request
address = urllib.parse.urljoin(sys.argv[1], sys.argv[2])
print(urllib.request.urlopen(address).read().decode())
"""


class Home:
    """A home folder in the root that starts with only the wheel."""

    def __init__(self, path: Path) -> None:
        self.path = path
        path.chmod(0o777)
        [wheel] = WHEELS.glob("*.whl")
        shutil.copy(wheel, path)

    def shell(self, script: str, *arguments: str, user: str = "physicist") -> str:
        start = f"export HOME=/{self.path.relative_to(SYSTEM)}; cd; unset SSL_CERT_FILE\n"
        return run(ROOT / "tests/deploy/long/enter-root", SYSTEM, user, "bash", "-ec",
                   start + script, "bash", *arguments)

    def activated(self, script: str, *arguments: str, user: str = "physicist") -> str:
        return self.shell(f'PATH="$HOME/my env/bin:$PATH"\n{script}', *arguments, user=user)


@pytest.fixture
def home() -> Iterator[Home]:
    with tempfile.TemporaryDirectory(dir=SYSTEM / "tmp") as folder:
        yield Home(Path(folder))


@pytest.fixture
def installed(home: Home) -> Home:
    home.shell(VENV)
    return home


def test_the_readme(installed: Home) -> None:
    print(installed.activated(readme_command("run")))
    print(installed.activated(readme_command("query")))
    answers = installed.activated("permea query full --length 16 --format json")
    assert_counts_walks(json.loads(answers)[0])


@pytest.mark.parametrize("way", WAYS)
def test_nothing_need_be_on_the_path(home: Home, way: str) -> None:
    install, python, permea = WAYS[way]
    home.shell(install)
    assert int(home.shell(f'{python} -c "$1"', COUNT_IN_PYTHON)) == WALKS[10]
    home.shell(f"{permea} run localisation --length 16 --tours 100000")
    answers = home.shell(f"{permea} query localisation --length 16 --format json")
    assert_counts_walks(json.loads(answers)[0])


def test_only_glibc_comes_from_the_system(installed: Home) -> None:
    # A cluster's modules often name libraries that are too old.
    (installed.path / "libstdc++.so.6").write_text("not a library")
    loaded = installed.shell('LD_LIBRARY_PATH=$HOME ldd "my env"/lib/*/*/permea_programs/bin/*')
    others = {name for name, place in re.findall(r"(\S+) => (.*)", loaded)
              if "permea_programs" not in place}
    assert "libc.so.6" in others
    assert others <= set(re.findall(r"(?m)[^/\n]+$", installed.shell("dpkg --listfiles libc6")))


def test_a_command_imports_no_library(installed: Home) -> None:
    imported = installed.activated("PYTHONPROFILEIMPORTTIME=1 permea --version 2>&1")
    assert "permea_programs" in imported
    assert not re.search(r"(?m)\| +(numpy|grpc|permea)$", imported)


def test_signals_and_statuses_are_the_programs_own(installed: Home) -> None:
    script = "readlink /proc/$server/exe; kill -TERM $server; wait $server; echo $?"
    program, status = installed.activated(SERVE.format(flags="") + script).splitlines()
    assert program.endswith("permea_programs/bin/permea-server") and status == "0"
    assert installed.activated("permea --no-such-option || echo $?") == "2\n"


def test_a_detached_job_finishes(installed: Home) -> None:
    answers = installed.activated("""
        permea run localisation --length 16 --tours 300000 --detach >said 2>&1
        follow=$(grep '^ *permea watch ' said)
        $follow >&2
        permea query localisation --length 16 --format json""")
    assert_counts_walks(json.loads(answers)[0])


def test_the_explorer_has_its_page(installed: Home) -> None:
    page = installed.activated("""
        coproc permea explore --no-browser 2>&1
        address=$(grep --max-count=1 --only-matching 'http://[^ ]*' <&"${COPROC[0]}")
        python -c "$1" "$address" /
        python -c "$1" "$address" /licences.txt""", FETCH)
    assert "main.js" in page and "@observablehq/plot" in page


def test_tls_trusts_the_systems_authorities(installed: Home) -> None:
    run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost",
        "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", "key.pem", "-out", "cert.pem",
        cwd=installed.path)
    # enter-root restores the root's list of authorities each time.
    said = installed.activated(SERVE.format(flags="--tls-cert cert.pem --tls-key key.pem") + """
        ask() { permea jobs --server "$address" --tls >&2 && echo trusted || echo refused; }
        ask
        cat cert.pem >>/etc/ssl/certs/ca-certificates.crt
        ask""", user="root")
    assert said.split() == ["refused", "trusted"]


def test_a_missing_gnuplot_is_named(installed: Home) -> None:
    said = installed.activated("""
        permea run pulled-localised --length 16 --tours 2000
        ! permea diagram pulled-localised --output cut.png 2>&1""")
    assert "figures need gnuplot" in said and "without root" in said


def test_the_wheel_has_its_licences_and_no_path_of_its_builder() -> None:
    [file] = WHEELS.glob("*-py3-none-manylinux_2_28_*.whl")
    with zipfile.ZipFile(file) as wheel:
        names = wheel.namelist()
        covered = set(re.findall(r"/licenses/libraries/([^/]+)/", "\n".join(names)))
        assert {"libgrpc", "rocksdb", "openssl", "hdf5", "libstdcxx", "eigen"} <= covered
        assert not [name for name in names if b"/build/conda/permea" in wheel.read(name)]
