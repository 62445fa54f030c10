"""Reads the words of a figure, and where they stand, from gnuplot's SVG."""

from __future__ import annotations

import csv
import re
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from shell import answer

SVG = "{http://www.w3.org/2000/svg}"


class Text(NamedTuple):
    words: str
    x: float
    y: float
    anchor: str


class Figure:
    """Runs a command that draws, and keeps what it printed, its picture and its data."""

    def __init__(self, line: str) -> None:
        self.printed = answer(f"{line} --output figure.svg")
        self.data = list(csv.DictReader(Path("figure.csv").read_text().splitlines()))
        root = ElementTree.parse("figure.svg").getroot()
        self.width, self.height = (float(root.attrib[side]) for side in ("width", "height"))
        self.texts: list[Text] = []
        for group in root.iter(SVG + "g"):
            place = re.match(r"translate\((.+?),(.+?)\)", group.get("transform", ""))
            text = group.find(SVG + "text")
            if place and text is not None:
                words = "".join(text.itertext()).replace("\u200b", "").strip()
                anchor = group.attrib["text-anchor"]
                self.texts.append(Text(words, float(place[1]), float(place[2]), anchor))
        # A text on a white ground is written twice.
        self.texts = list(dict.fromkeys(self.texts))
        self.words = [text.words for text in self.texts]

    def series(self, name: str) -> list[dict[str, str]]:
        return [row for row in self.data if row["series"] == name]

    def place_of(self, words: str) -> tuple[float, float]:
        """Gives a text's place in the units of the linear axes of a figure with one panel."""
        [text] = [text for text in self.texts if text.words == words]
        tics = [(float(tic.words.replace("−", "-")), tic) for tic in self.texts
                if re.fullmatch(r"−?[\d.]+", tic.words)]
        across = [(tic.x, value) for value, tic in tics if tic.anchor == "middle"]
        up = [(tic.y, value) for value, tic in tics if tic.anchor == "end"]
        return _interpolate(across, text.x), _interpolate(up, text.y)


def _interpolate(tics: list[tuple[float, float]], position: float) -> float:
    (first, first_value), (last, last_value) = tics[0], tics[-1]
    return first_value + (position - first) / (last - first) * (last_value - first_value)
