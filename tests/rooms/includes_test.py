"""Holds the includes to the table of rooms in docs/architecture.md, which linking does not do."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TOPS = ("core", "compat", "server", "client")


def read_rooms():
    """Each room with all that it may use, directly or through another."""
    section = (ROOT / "docs/architecture.md").read_text().split("\n## ")[1]
    rooms = {}
    for room, uses in re.findall(r"^\| `([\w/]+)` \|.*\|(.*)\|$", section, re.MULTILINE):
        allowed = {room}
        for used in re.findall(r"`([\w/]+)`", uses):
            # A room is named in full, or by the end of its name if it is in the same top folder.
            [name] = [used] if used in rooms else [
                other for other in rooms
                if other.startswith(room.split("/")[0] + "/") and other.endswith("/" + used)]
            allowed |= rooms[name]
        rooms[room] = allowed
    return rooms


ROOMS = read_rooms()
SOURCES = sorted(path.relative_to(ROOT) for top in TOPS for suffix in ("h", "cc")
                 for path in (ROOT / top).rglob(f"*.{suffix}") if "node_modules" not in path.parts)


def forbidden_includes(room, text):
    included = re.findall(rf'^#include "((?:{"|".join(TOPS)})/[^"]*)"', text, re.MULTILINE)
    return [name for name in included if str(Path(name).parent) not in ROOMS[room]]


def test_every_folder_of_sources_is_a_room_and_every_room_exists():
    assert {str(path.parent) for path in SOURCES} <= set(ROOMS)
    assert [room for room in ROOMS if not (ROOT / room).is_dir()] == []


def test_no_file_includes_what_its_room_may_not_use():
    found = {str(path): forbidden_includes(str(path.parent), (ROOT / path).read_text())
             for path in SOURCES}
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize("room, header", [
    ("core/model", "core/histogram/pool.h"),
    ("core/exact", "core/sampler/kernel/kernel.h"),
    ("core/directed", "core/exact/enumeration.h"),
    ("server/query", "server/manager/job_manager.h"),
    ("server/web", "client/client.h"),
    ("client", "core/model/model.h"),
])
def test_a_wrong_arrow_is_found(room, header):
    assert forbidden_includes(room, f'#include "{header}"\n') == [header]


def test_the_command_line_takes_nothing_from_the_core_but_its_base():
    for path in SOURCES:
        if path.parts[0] == "client":
            assert not re.search(r'#include "core/(?!base/)', (ROOT / path).read_text()), path
