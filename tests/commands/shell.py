"""`permea` commands that may fail, or that go on while the test does."""

import json
import shlex
import subprocess
import time

from programs import PROGRAMS


def start(line, program="permea", **options):
    words = [str(PROGRAMS / program), *shlex.split(line)]
    pipe = subprocess.PIPE
    return subprocess.Popen(words, stdout=pipe, stderr=pipe, text=True, **options)


def finish(process):
    try:
        output, errors = process.communicate(timeout=540)
    finally:
        process.kill()
    return subprocess.CompletedProcess(process.args, process.returncode, output, errors)


def attempt(line, **options):
    return finish(start(line, **options))


def answer(line, **options):
    """What a command that must succeed prints as JSON, if it prints anything."""
    done = attempt(line + " --format json", **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout or "null")


def refusal(line, status=1, **options):
    """The message of a command that must fail."""
    done = attempt(line, **options)
    assert done.returncode == status, done.stderr
    return done.stderr


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result
