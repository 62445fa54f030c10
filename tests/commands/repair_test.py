"""What `permea repair` says and does when there are tables that it cannot read."""

import re
from pathlib import Path

import pytest

from shell import answer, attempt, refusal

FOLDER = Path("permea-data/rocksdb")


@pytest.fixture
def tables():
    """Those of a store with one job, from the smallest to the largest."""
    answer("run pulled-localised --length 12 --tours 500 --seed 1")
    return sorted(FOLDER.glob("*.sst"), key=lambda table: table.stat().st_size)


def set_format(table, number, marked):
    """A table ends with its format, in four bytes, and eight bytes of magic. From format 6 on, its
    footer has a mark near the start."""
    content = bytearray(table.read_bytes())
    content[-12] = number
    if marked:
        content[-52:-48] = b"\x3e\0\x7a\0"
    table.write_bytes(content)


def reassures(done):
    return re.search("is sound|[Rr]emove|delete --job", done.stdout + done.stderr)


@pytest.mark.parametrize("also_lost", [None, "CURRENT"])
def test_tables_of_a_newer_rocksdb_are_no_damage_and_are_left_alone(tables, also_lost):
    for table in tables:
        set_format(table, 15, marked=True)
    if also_lost:
        (FOLDER / also_lost).unlink()
    else:
        assert "newer RocksDB" in refusal("jobs")
    before = {path: path.read_bytes() for path in FOLDER.iterdir()}
    done = attempt("repair")
    assert done.returncode == 1 and "newer RocksDB" in done.stderr and not reassures(done)
    assert {path: path.read_bytes() for path in FOLDER.iterdir()} == before


@pytest.mark.parametrize("flipped_bit", [2, 8])
def test_a_damaged_format_number_does_not_keep_a_store_from_repair(tables, flipped_bit):
    set_format(tables[0], 5 ^ flipped_bit, marked=False)
    (FOLDER / "CURRENT").unlink()
    done = attempt("repair")
    assert done.returncode == 0 and tables[0].name in done.stderr
    assert [job["tours"] for job in answer("jobs")] == [500]


def test_a_store_of_which_nothing_can_be_read_is_not_called_sound(tables):
    for table in tables:
        table.write_bytes(b"x" * 100)
    done = attempt("repair")
    assert done.returncode == 1 and "Keep that folder" in done.stderr and not reassures(done)
    assert len(list(Path("permea-data/damaged-1").glob("*.sst"))) == len(tables)


def test_one_table_that_cannot_be_read_is_named(tables):
    tables[0].write_bytes(b"x" * 100)
    (FOLDER / "CURRENT").unlink()
    done = attempt("repair")
    assert done.returncode == 0 and tables[0].name in done.stderr and not reassures(done)


def test_no_removal_is_advised_for_a_damaged_job_in_a_store_that_opens(tables):
    tables[-1].write_bytes(b"x" * 100)
    done = attempt("repair")
    assert done.returncode == 1 and tables[-1].name in done.stdout and not reassures(done)


def test_a_repair_that_has_read_everything_says_so(tables):
    (FOLDER / "CURRENT").unlink()
    done = attempt("repair")
    assert done.returncode == 0 and "is sound" in done.stderr and "Remove" in done.stderr
