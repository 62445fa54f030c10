"""A server remembers its last trial, which must change no walk."""

from __future__ import annotations

from pathlib import Path

from programs import Server
from shell import answer


def test_walks_do_not_depend_on_what_a_server_drew_before(in_an_empty_folder: None) -> None:
    # Each request repeats the one before, or differs from it in one respect.
    points = ["-y 0.5 --length 16", "-y 0.5 --length 16", "-y 0.6 --length 16",
              "-y 0.6 --length 15", "-y 0.6 --length 15 --height signed",
              "-y 0.6 --length 15 --height signed --dimension 3"]
    lines = [f"walks full {point} --count 5 --seed 1" for point in points]
    for dimension in 2, 3:
        answer(f"run full --dimension {dimension} --length 16 --tours 50 --seed 1 --threads 1")
    fresh = [answer(line) for line in lines]
    with Server(Path("permea-data")) as server:
        assert [answer(f"{line} --server {server.address}") for line in lines] == fresh
