import os
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from lvproof.figures import FigureError, draw
from lvproof.figures.findings import with_error
from lvproof.figures.page import compose
from lvproof.figures.scene import Scene
from lvproof.language import Figure, read_text

PREDATION = """
parameters a > 0
x' = a*x - x*y
y' = -y + x*y
domain x >= 0, y >= 0
default a = 1
start (2, 1)
let H = x - ln(x) + y - ln(y)
"""
CHAIN = """
x' = x - x*y
y' = -y + x*y - y*z
z' = -z + y*z
start (1/2, 1, 2)
let G = x - ln(x) + y - ln(y) + z
"""
LINE = "x' = x*(1 - x)\nstart (0.1)"


def figure(model: str, lines: str) -> Figure:
    text = f"{model}\nfigure picture\n" + lines.replace(" | ", "\n")
    return read_text(text, "test.lv").sections[0].figures[0]


def findings(model: str, lines: str) -> str:
    return "\n".join(draw(figure(model, lines), ()).findings)


@pytest.mark.parametrize(
    ("model", "lines"),
    [
        (PREDATION, "show orbits | show field | show nullclines | show equilibria"),
        (PREDATION, "show levels H | show region H <= 3 | show surface x*y = 1"),
        (PREDATION, "show series x, H | time 5 to 20"),
        (PREDATION, "show drift H | method adaptive | method euler step 0.01"),
        (CHAIN, "show orbits | show surface z = 1/x | show equilibria"),
        (CHAIN, "show region G <= 8 and z*x <= 2 | show field | window 0 < x < 8"),
        (CHAIN, "show levels G"),
        (
            LINE,
            "show field | show equilibria | show orbits | show region x < 1 | show surface 2*x = 1",
        ),
        (LINE, "show lyapunov | time 50"),
    ],
)
def test_each_kind_is_a_small_vector_image(model: str, lines: str) -> None:
    images = draw(figure(model, lines)).images
    assert ElementTree.fromstring(images["svg"]).tag.endswith("svg")
    assert images["pdf"].startswith(b"%PDF")
    assert b"<image" not in images["svg"]
    assert max(map(len, images.values())) < 70_000


def test_bytes_depend_on_neither_the_process_nor_the_users_settings() -> None:
    text = f"{PREDATION}figure f\nshow orbits\nshow series\nshow equilibria\ntime 5"
    program = (
        "import sys; from lvproof.figures import draw; from lvproof.language import read_text;"
        "figure = read_text(sys.argv[1], 'test.lv').sections[0].figures[0];"
        "sys.stdout.buffer.write(b''.join(draw(figure, ('svg', 'pdf', 'png')).images.values()))"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7", "SOURCE_DATE_EPOCH": "1"}
    other = subprocess.run(
        [sys.executable, "-c", program, text], env=environment, capture_output=True, check=True
    )
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9}):
        here = draw(read_text(text, "test.lv").sections[0].figures[0], ("svg", "pdf", "png"))
    assert b"".join(here.images.values()) == other.stdout


def test_layers_that_share_axes_share_a_panel() -> None:
    lines = "show orbits | show field | show levels H | show series | show drift H | time 5"
    page = compose(Scene(figure(PREDATION, lines)))
    assert [axes.get_xlabel() for axes in page.axes] == ["$x$", "$t$", "$t$"]


def test_a_nullcline_is_drawn_where_its_rate_vanishes() -> None:
    page = compose(Scene(figure(PREDATION, "show nullclines | window 0 < x < 3, 0 < y < 2")))
    x, y = np.asarray(page.axes[0].lines[0].get_data())
    assert np.nanmax(np.abs(x - x * y)) < 1e-6
    assert (np.nanmax(x), np.nanmax(y)) == pytest.approx((3, 2))


def test_a_caption_never_reaches_the_image() -> None:
    plain = figure(LINE, "show field")
    assert draw(replace(plain, caption=r"<script> $\input{x}$ 5%")) == draw(plain)


def test_drift_tells_the_methods_apart() -> None:
    lines = (
        "show drift H | time 30 | method adaptive | method rk4 step 0.1 | method euler step 0.02"
    )
    assert findings(PREDATION, lines).splitlines() == [
        f"Numerical evidence: along the solution ({method}), H drifts by {amount} up to t = 30."
        for method, amount in [
            ("adaptive", "less than 1e-6"),
            ("RK4, step 0.1", "about 1.9e-6"),
            ("Euler, step 0.02", "about 0.25"),
        ]
    ]


@pytest.mark.parametrize(
    ("model", "lines", "expected"),
    [
        (PREDATION, "show equilibria", "(0, 0), saddle; (1, 1), linear center."),
        (CHAIN, "show equilibria", "a continuum"),
        (LINE, "show lyapunov | time 50 to 100", "exponents are -1.0000 ± 0.0006."),
        (PREDATION, "show field | set a = -1", "do not satisfy the model's assumptions"),
        (PREDATION, "show field | start (-1, 1)", "outside the model's domain"),
        (PREDATION, "show region H < 0", "was not found in the window"),
        (PREDATION, "show drift H | method euler step 2 | time 8", "H becomes undefined"),
        (CHAIN, "show field | axes y, z | start (0, 1, 1)", "drawn at x = 0"),
        ("x' = x^2", "show series | start (1) | time 5", "too large to follow near t = 1."),
    ],
)
def test_findings_say_what_was_found(model: str, lines: str, expected: str) -> None:
    assert expected in findings(model, lines)


@pytest.mark.parametrize(
    ("model", "lines", "cause"),
    [
        ("x' = 1\ny' = x", "show orbits", r"no start \(x, y\)"),
        ("x' = 1/x", "show series | start (0)", "undefined at the start"),
        ("x' = x^2", "show series | start (1) | time 2 to 3", "beyond t = 1"),
        ("x' = 1", "show series ln(-x) | start (1) | time 1", "undefined along"),
        ("x' = z\ny' = 1\nz' = 1", "show field | axes x, y", "value of z"),
        ("parameters a\nx' = x/a", "show field | set a = 0", "rate of x is undefined"),
    ],
)
def test_errors_name_the_figure_and_the_cause(model: str, lines: str, cause: str) -> None:
    with pytest.raises(FigureError, match=f"figure picture: .*{cause}"):
        draw(figure(model, lines))


def test_an_unknown_format_is_refused() -> None:
    with pytest.raises(FigureError, match="gif"):
        draw(figure(LINE, "show field"), ["gif"])


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [(0.9061, 0.0123, "0.91 ± 0.02"), (-0.0004, 0.0096, "0.00 ± 0.01"), (-1234, 41, "-1230 ± 50")],
)
def test_a_value_keeps_only_the_digits_of_its_error(value: float, error: float, text: str) -> None:
    assert with_error(value, error) == text
