"""The server's messages reach every client, so they name no command or flag of the command line."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
# These speak to whoever starts permea-server, about its own flags.
FOR_OPERATORS = {"program", "access", "monitor", "web"}


def commands_in(source):
    texts = re.findall(r'"((?:[^"\\\n]|\\.)*)"', re.sub(r"//.*", "", source))
    # Repairing has no other form than the command.
    return [text for text in texts if re.search(r"(?<!\.)permea (?!repair)[a-z]|--[a-z]", text)]


def test_no_message_names_a_command():
    paths = [path for top in ("core", "server") for path in (ROOT / top).rglob("*.cc")
             if path.parent.name not in FOR_OPERATORS]
    assert len(paths) > 50
    assert [text for path in paths for text in commands_in(path.read_text())] == []


def test_a_command_is_found():
    source = 'Fail("see `permea jobs`", "give --seed", "no .permea file");  // "permea run"'
    assert commands_in(source) == ["see `permea jobs`", "give --seed"]
