"""What `diagram` and `curves` write on their figures, and their axes of temperature and force."""

import csv
import math
import os
import random
import shlex
from pathlib import Path

import grpc
import pytest

from mock_server import MockServer
from shell import answer, attempt, refusal
from svg_figure import Figure

PHASES = {"delocalised-above", "delocalised-below", "localised", "ballistic"}
HOSTILE = r"""a_b^2 {/Symbol w} ~&@ `touch ran` "; system 'touch ran' # <i>\101 $x 5% \ """.strip()


def phase_at(**weights):
    flags = " ".join(f"-{name} {value}" for name, value in weights.items())
    return answer(f"query directed --length inf {flags}")[0]["phase"]


@pytest.mark.parametrize("seed", range(6))
def test_each_name_stands_in_its_phase(seed):
    draw = random.Random(seed)
    b, w, y = draw.uniform(3, 5), draw.uniform(4, 7), draw.uniform(1.2, 2.5)
    swapped = seed % 2 == 1
    figure = Figure(f"diagram directed -b 0:{b}:41 -w 0.5:{w}:31 -y {y} --quantity density_m"
                    + " --swap-axes" * swapped)
    names = PHASES.intersection(figure.words)
    assert len(names) >= 2
    for name in names:
        across, up = figure.place_of(name)
        b, w = (across, up) if swapped else (up, across)
        assert phase_at(b=b, w=w, y=y) == name


def test_a_small_region_gets_a_letter_and_a_sliver_nothing():
    plane = "diagram directed -b 1 --quantity density_m "
    small = Figure(plane + "-w 0.25:5:61 -y 0.25:5:61")
    [entry] = [words for words in small.words if words.startswith("A: ")]
    y, w = small.place_of("A")
    assert entry == "A: " + phase_at(b=1, w=w, y=y)
    assert "delocalised" not in " ".join(Figure(plane + "-w 0.25:5:61 -y 0.9:5:61").words)


def test_names_at_a_finite_length_leave_the_data_alone():
    answer("enumerate pulled-localised --length 14")
    grid = "pulled-localised -w 0.5:6:21 -y 0.5:6:21"
    assert {"localised", "ballistic"} <= set(Figure(f"diagram {grid}").words)
    assert Path("figure.csv").read_text() == attempt(f"query {grid} --format csv").stdout
    assert not PHASES.intersection(Figure(f"diagram {grid} --no-phases").words)


class ServerThatIgnoresPhases(MockServer):
    def Query(self, request):
        request.shape = request.SHAPE_GRID
        return super().Query(request)


class ServerThatRefusesPhases(ServerThatIgnoresPhases):
    def _handler(self, name):
        handler = super()._handler(name)

        def query(request, context):
            if request.with_phases:
                context.abort(grpc.StatusCode.UNIMPLEMENTED, "this server does not know field 7")
            return handler.unary_stream(request, context)

        return handler._replace(unary_stream=query) if name == "Query" else handler


@pytest.mark.parametrize("kind", [ServerThatIgnoresPhases, ServerThatRefusesPhases])
def test_an_old_server_gives_a_diagram_without_names(kind):
    with kind() as server:
        server.description = None
        done = attempt("diagram polymer --vary w,k -k 1:2:2 -w 1:2:2 --quantity density_t "
                       f"--output old.svg --server {server.address}")
    assert done.returncode == 0 and "not labelled" in done.stderr
    assert Path("old.svg").exists()


def test_each_kind_of_boundary_is_in_the_legend():
    def kinds(y):
        words = Figure(f"diagram directed -b 0 -w 1:4:5 -y {y}:5 --boundaries").words
        return {entry.partition(", ")[2] for entry in words if entry.startswith("directed walks")}

    assert kinds("0.5:3") == {"first-order", "continuous"}
    assert kinds("0.2:0.9") == {"continuous"}
    assert kinds("1.2:3") == {"first-order"}


def test_bands_are_in_the_legend_if_there_are_any():
    answer("run localisation --length 16 --tours 200 --seed 1 --threads 1")
    assert "±1 standard error" in Figure("curves localisation -w 1:2:5").words
    assert "±1 standard error" not in Figure("curves directed -w 1:2:5 --length 8").words


@pytest.mark.parametrize("line", [
    "curves directed -w 1:2:3 --length 4",
    "diagram directed -b 1:2:3 -w 1:2:3 --swap-axes",
    "critical directed -b 0 -w 1.5:3 --length 128 --figure extrapolation",
    "critical directed -b 0,0.5 -w 1.2:3 --length 128 --swap-axes",
])
def test_labels_are_shown_as_they_were_written(line):
    figure = Figure(f"{line} --x-label {shlex.quote('x' + HOSTILE)} "
                    f"--y-label {shlex.quote('y' + HOSTILE)}")
    across, up = (next(text for text in figure.texts if text.words == axis + HOSTILE)
                  for axis in "xy")
    assert across.x > up.x and across.y > up.y
    assert sorted(os.listdir()) == ["figure.csv", "figure.svg"]
    assert all(0 < text.x < figure.width and 0 < text.y < figure.height for text in figure.texts)


def test_panels_take_a_label_each_or_one_for_all():
    line = "curves directed -w 1:2:3 --length 4 --y-label first"
    assert {"first", "second"} <= set(Figure(line + " --y-label second").words)
    shared = Figure(line).words
    assert shared.count("first") == 2 and any("var(m)/n" in words for words in shared)
    assert "2 panels" in refusal(line + " --y-label second --y-label third", 2)


def test_curves_along_the_temperature():
    # Above a wall, one directed walk of two steps ends in the interface, and one does not.
    figure = Figure("curves directed -b 0 --length 2 -T 0.5:3:6 --energy w=-1")
    assert {"T", "⟨E⟩/n", "C/n"} <= set(figure.words)
    assert any("energy(w) = −1" in words and " w = " not in words for words in figure.words)
    assert len(figure.data) == 6
    for row in figure.data:
        temperature = float(row["temperature"])
        bound = 1 / (1 + math.exp(-1 / temperature))
        variance = bound * (1 - bound)
        assert float(row["specific_heat"]) == pytest.approx(variance / (2 * temperature**2))


@pytest.mark.parametrize("flags, curves", [
    ("-T 0.5,1 --force 0:2:5 --energy w=-1", {"T = 0.5", "T = 1"}),
    ("-T 0.5:1:5 --force 1,2,1 --length 8", {"F = 1", "F = 2"}),
    ("-w 1,3 -y 1:2:5 --length 4,8", {f"w = {w}, n = {n}" for w in (1, 3) for n in (4, 8)}),
])
def test_a_list_gives_a_curve_each(flags, curves):
    words = Figure(f"curves directed {flags}").words
    legend = [entry for entry in words if " = " in entry and not entry.startswith("directed")]
    assert sorted(legend) == sorted(curves)


def test_the_temperature_and_the_force_are_the_usual_axes_once_there_is_an_energy():
    answer("enumerate pulled-localised --length 6")
    for line, varied in [("curves --energy w=-1", {"temperature"}),
                         ("curves --energy w=-1 -T 1", {"force"}),
                         ("diagram --energy w=-1", {"temperature", "force"})]:
        rows = Figure(f"{line} --model pulled-localised").data
        assert {name for name in ("temperature", "force")
                if len({row[name] for row in rows}) > 1} == varied


def test_the_boundary_in_the_plane_of_force_and_temperature():
    figure = Figure("diagram directed -b 0 -T 0.4:1.3:21 --force 0:1:21 --energy w=-1 --boundaries "
                    "--quantity density_h")

    def critical_force(temperature):
        return temperature / 2 * math.log(math.exp(1 / temperature) - 1)

    boundary = list(csv.DictReader(Path("figure-boundaries.csv").read_text().splitlines()))
    assert len(boundary) > 10
    for point in boundary:
        assert float(point["force"]) == pytest.approx(critical_force(float(point["temperature"])),
                                                      abs=1e-6)
    for name, side in ("localised", -1), ("ballistic", 1):
        temperature, force = figure.place_of(name)
        assert side * (force - critical_force(temperature)) > 0.05


@pytest.mark.parametrize("line, cause", [
    ("curves directed -w 1:2 --energy b=1", "temperature"),
    ("curves directed -T 1:2 --energy w=-1 -w 2", "energy"),
    ("curves directed -T 0:2 --energy w=-1", "temperature"),
    ("curves directed -w 1:2 -b 0,1 -y 1,2", "list already"),
    ("curves directed -w 1:2 -b ,", "-b"),
    ("curves directed -w 1:2 --swap-axes", "--swap-axes"),
    ("diagram directed -w 1:2:3 -b 0:1:3 -y 1,2", "not a list"),
    ("diagram directed -w 1:2:3 -b 0:1:3 --quantity energy", "no \"energy\""),
    ("diagram directed -w 1:2:3 -b 0:1:3 --x-label a --x-label b", "once"),
    ("diagram directed -T 1:2 --force 0:1 -b 0:1 --energy w=-1", "not 3"),
])
def test_what_has_no_meaning_is_refused(line, cause):
    assert cause in refusal(line, 2)
    assert os.listdir() == []
