import numpy as np
import pytest

from lvproof.figures import draw
from lvproof.figures.scene import Scene
from lvproof.figures.starts import some_starts
from lvproof.language import InputError, read_text
from lvproof.language.printer import print_point

RING = "parameters a\nx' = (a - x^2 - y^2)*x - y\ny' = (a - x^2 - y^2)*y + x\n"
CUSP = "parameters a, b\nx' = a + b*x - x^3\n"


def figure(model, *lines):
    return read_text("\n".join([model, "figure f", *lines]), "m.lv").sections[0].figures[0]


def test_a_branch_is_followed_round_both_folds():
    drawing = draw(figure(CUSP, "set b = 3", "show branches a", "window -4 < a < 4"), ("svg",))
    assert drawing.findings == (
        "Numerical evidence: bifurcations found: fold near a = -2; fold near a = 2.",
    )


def test_a_pitchfork_is_a_branch_point_and_no_fold():
    scene = Scene(figure(CUSP, "set a = 0", "show branches b", "window -1 < b < 2"))
    assert [event.kind for event in scene.diagram.events] == ["branch"]


def test_oscillations_past_a_hopf_point_have_the_right_size():
    with np.errstate(all="ignore"):
        diagram = Scene(figure(RING, "show branches a", "window -1 < a < 2")).diagram
    assert [(e.kind, round(e.point[-1], 6)) for e in diagram.events] == [("Hopf", 0)]
    assert diagram.cycles.shape[2] > 20
    sizes, values = diagram.cycles[:, 0].max(axis=0), diagram.cycles[0, -1]
    assert sizes == pytest.approx(np.sqrt(values), rel=0.02)


def test_two_states_are_stable_just_inside_the_cusp():
    scene = Scene(figure(CUSP, "show regimes a, b", "window -2 < a < 2, -1 < b < 3"))
    middles = (np.arange(len(scene.regimes)) + 0.5) / len(scene.regimes)
    a, b = np.meshgrid(4 * middles - 2, 4 * middles - 1)
    counts = np.array([list(map(len, row)) for row in scene.regimes])
    assert (counts == 1 + (4 * b**3 > 27 * a**2)).all()


def test_starts_are_picked_on_both_sides_of_a_cycle():
    starts = some_starts(figure(RING, "set a = 2", "show field"))
    points = [map(float, print_point(start)[1:-1].split(",")) for start in starts]
    assert {sum(x**2 for x in point) < 2 for point in points} == {True, False}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("show branches x", "begins with a parameter"),
        ("show regimes a", "takes two parameters"),
        ("show regimes a, a", "takes two parameters"),
        ("show branches a\nshow branches b", "one `show branches` line"),
    ],
)
def test_what_moves_must_be_a_parameter(line, message):
    with pytest.raises(InputError, match=message):
        figure(CUSP, "set a = 1, b = 1", line)
