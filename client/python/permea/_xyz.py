"""Writes walks as extended XYZ for molecular viewers, in the form that docs/walks.md gives."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ._errors import InvalidArgumentError
from ._files import FileName, full_path, whole_file
from ._walk import WalkData, vertices_in_space

_FORMAT_VERSION = 1
# Viewers find bonds from distances, and draw those of carbon and nitrogen at this one.
_ANGSTROMS_PER_BOND = 1.5


def _frame(number: int, walk: WalkData) -> Iterator[str]:
    facts = {
        "Properties": "species:S:1:pos:R:3",
        "walk": number,
        "length": walk.length,
        **{name: repr(value).removesuffix(".0") for name, value in walk.weights.items()},
        **walk.quantities,
        "seed": walk.seed,
        "reliable": "T" if walk.reliable else "F",
        "bond_length": _ANGSTROMS_PER_BOND,
        "format_version": _FORMAT_VERSION,
    }
    yield str(len(walk.positions))
    yield " ".join(f"{name}={value}" for name, value in facts.items())
    for index, vertex in enumerate(_ANGSTROMS_PER_BOND * vertices_in_space(walk)):
        x, y, z = [*vertex, 0][:3]  # A flat walk faces the viewer.
        yield f"{'N' if walk.letters[index:index + 1] == 'P' else 'C'} {x:.6f} {y:.6f} {z:.6f}"


def write_xyz(walks: Iterable[WalkData], file: FileName) -> None:
    path = full_path(file)
    if path.suffix.lower() != ".xyz":
        raise InvalidArgumentError(f"{path} does not end in .xyz; give a name that does")
    with whole_file(path) as output:
        for number, walk in enumerate(walks, 1):
            output.writelines(f"{line}\n".encode() for line in _frame(number, walk))
