"""What is told of reproduction numbers and bifurcations."""

import pytest

from lvproof.language.printing.symbolic import print_step
from tests.exposition.support import results_of, told, unproved

TEXT = """
parameters b, g, k > 0
x' = 1 - x - b*x*y
y' = b*x*y - g*y - k*y^2
infections y: b*x*y

claim number
  reproduction number at (1, 0) = b/g
erratum inverted
  reproduction number at (1, 0) = g/b
claim onset
  assume b = g
  on y > 0
  forward transcritical at (1, 0) in b
erratum reversed
  assume b = g
  on y > 0
  backward transcritical at (1, 0) in b
erratum turning
  assume b = g
  hopf at (1, 0) in b
"""


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("number", "F = [[b]] and the transfers V = [[g]]"),
        ("inverted", "is no root"),
        ("onset", "The second derivative of the reduced field is -2*("),
        ("onset", "on which b is larger"),
        ("reversed", "the small eigenvalue leaves 0 at the rate -1"),
        ("turning", "So 0 is an eigenvalue"),
    ],
)
def test_the_quantities_are_shown(name, phrase):
    assert phrase in told(TEXT, name)


def test_what_is_asserted_is_true():
    for result in results_of(TEXT).values():
        assert not unproved(result.block, result.outcome)


@pytest.mark.parametrize(("name", "way"), [("reversed", "forward "), ("turning", "")])
def test_a_wrong_bifurcation_is_corrected(name, way):
    remarks = results_of(TEXT)[name].outcome.remarks
    assert f"It is a {way}transcritical bifurcation." in map(print_step, remarks)


def test_a_wrong_reproduction_number_is_corrected():
    remarks = results_of(TEXT)["inverted"].outcome.remarks
    assert "The reproduction number is b/g." in map(print_step, remarks)
