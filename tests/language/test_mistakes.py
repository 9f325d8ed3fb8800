import pickle

import pytest

from lvproof.language import InputError
from tests.language.support import PLANE, mistakes, only_mistake


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "empty"),
        ("# nothing\n", "empty"),
        ('title "T"', "no model"),
        ('title "T"\ntitle "U"\nx\' = x', "one `title`"),
        ("model m\nparameters a", "no equations"),
        ("x' = x\nx' = 1", "already has an equation"),
        ("parameters a, a\nx' = a", "`a` is already declared"),
        ("parameters x\nx' = x", "`x` is already declared"),
        ("x' = x\nlet x = 1", "`x` is already declared"),
        ("x' = x\nlet F(u, u) = u", "all different"),
        ("x' = F(x, x)\nlet F(u) = u", "takes 1 argument, not 2"),
        ("x' = dt(x)", "`dt` cannot appear in an equation"),
        ("x' = i", "imaginary unit"),
        ("x' = e*x", "exp(1)"),
        ("x' = sin(t)", "the time `t`"),
        ("x' = x(t - 1)", "delays are not supported"),
        ("x' = 0,5*x", "write `0.5`"),
        ("parameters a > 0,5\nx' = a", "write `0.5`"),
        ("parameters a\nassume a < 0,5\nx' = a", "write `0.5`"),
        ("x' = x\nassume x > 0", "state variable `x` cannot appear in an assumption"),
        ("x''^2 = -x", "not linear in `x''`"),
        ("x' = x\ndomian x > 0", "`domain`"),
        ("x' = x\n + 1", "to continue a line"),
        ("x' = (x + 1\nclaim k\nbounded", "never closed"),
        ("x' = x + 1)", "closes nothing"),
        ("x' = (x + 1]", "does not match"),
        ("x' = x +\ny' = x", "ends too soon"),
        ("x' = x > 0", "not a formula"),
        ("x' = \\alpha", "`parameters alpha`"),
        ("x' = max(x, 0)", "no function `max`"),
        ("x' = diff(x, 2)", "with respect to"),
        ("x' = x\nholds x > 0", "`claim NAME`"),
        ("x' = x\nshow orbits", "`figure NAME`"),
        ("species x\ngrowth (1)", "one line each"),
        ("species x, y\ngrowth (1)\ninteractions [[1, 2], [3, 4]]", "2 growth rates, not 1"),
        ("species x\ngrowth (1)\ninteractions [[x]]", "cannot appear in a coefficient"),
    ],
)
def test_mistakes_in_a_model(text, expected):
    assert expected in only_mistake(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("on x > 0", "no statement"),
        ("bounded\nperiodic", "only one statement"),
        ("bounded\nclaim k\nbounded", "already used on line 4"),
        ("bounded\nfigure k\nset a=1, b=1, c=1, n=1, μ=1\nshow field", "already used"),
        ('bounded\nclaim two words "caption"\nbounded', "`two_words`"),
        ('bounded\nclaim j "caption\nbounded', "never closed"),
        ("bounded\nwhile x > 0", "`while` goes only with"),
        ("bounded\nz' = z", "before its first block"),
        ("bounded\nlet F = x\nassume a > 1", "a `let` ends the block"),
        ("bounded\nparameters a", "already declared"),
        ("parameters K\nbounded\nclaim j\nholds K > 0", "`K` is not declared"),
        ("holds x", "not an expression"),
        ("holds x < infinity", "value of a `limit`"),
        ("stable (0)", "2 coordinates, not 1"),
        ("stable (0,5, 1)", "write `0.5`"),
        ("stable (x, 0)", "cannot appear in a point"),
        ("stable 0", "expected `(`"),
        ("asymptotically (0, 0)", "`stable`"),
        ("equilibria (a, 0) for a", "new name"),
        ("equilibria (0, 0) where x > 0", "state variable"),
        ("equilibria (0, 0) where a > 0, (1, 1)", "`;`"),
        ("equilibria (s, 0) for s; (0, s)", "`s` is not declared"),
        ("jacobian = [[a, 0]]", "2 rows, not 1"),
        ("jacobian = [[a, 0], [b]]", "2 columns, not 1"),
        ("jacobian = [a, b]", "a row in brackets"),
        ("jacobian at (0, 0) = [[x, 0], [0, b]]", "state variable"),
        ("eigenvalues at (0, 0) = a", "2 eigenvalues, not 1"),
        ("eigenvalues at (0, 0) = a, y", "state variable"),
        ("eigenvalues at (i, 0) = a, b", "imaginary unit"),
        ("eigenvector at (0, 0) for a = (1)", "2 components, not 1"),
        ("manifolds at (0, 0) = 1 stable", "add up to 1"),
        ("manifolds at (0, 0) = 1 stable, 1 stable", "twice"),
        ("manifolds at (0, 0) = 1.5 stable, 0.5 center", "whole number"),
        ("limit x = y", "state variable"),
    ],
)
def test_mistakes_in_a_block(text, expected):
    assert expected in only_mistake(f"{PLANE}claim k\n{text}")


def test_a_center_is_planar():
    assert "two state variables" in only_mistake("x' = x\nclaim k\ncenter (0)")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("show field", "no value for a"),
        ("set a = 1", "shows nothing"),
        ("set x = 1\nshow field", "no parameter `x`"),
        ("set a = 1, a = 2\nshow field", "two values"),
        ("set a = 0,5\nshow field", "write `0.5`"),
        ("set a = a\nshow field", "use numbers"),
        ("set a = 1\nshow surface x > y", "one equation"),
        ("set a = 1\nshow orbits\ntime 5 to 1", "starts before it ends"),
        ("set a = 1\nshow orbits\ntime 5\ntime 6", "one `time`"),
        ("set a = 1\nshow orbits\nmethod euler step 0", "positive"),
        ("set a = 1\nshow orbits\nmethod euler", "`step`"),
        ("set a = 1\nshow orbits\naxes x, a", "state variable"),
        ("set a = 1\nshow orbits\naxes x", "two or three"),
        ("set a = 1\nshow orbits\nwindow x < 1", "between two bounds"),
        ("set a = 1\nshow orbits\nsupports k", "no block `k`"),
    ],
)
def test_mistakes_in_a_figure(text, expected):
    assert expected in only_mistake(f"parameters a\nx' = a\ny' = x\nfigure f\n{text}")


def test_all_mistakes_are_reported_and_none_twice():
    text = "parameters a b\nx' = (a*x\ny' = p*x + q\nlet F = ?\nclaim k\non F > b\nstable (0)"
    places = [(found.line, found.column) for found in mistakes(text)]
    assert places == [(1, 12), (2, 6), (3, 6), (3, 12), (4, 9), (7, 8)]


def test_a_message_has_the_place_the_line_a_caret_and_a_fix():
    error = InputError(mistakes("parameters gamma\n\tx' = gama*x"))
    assert str(pickle.loads(pickle.dumps(error))).splitlines() == [
        "test.lv:2:7: `gama` is not declared",
        "     x' = gama*x",
        "          ^",
        "    hint: did you mean `gamma`? If not, declare it with `parameters gama`",
    ]


def test_a_long_line_is_cut_around_the_mistake():
    _, line, caret, _ = str(mistakes("x' = " + "x + " * 200 + "w" + " + x" * 200)[0]).splitlines()
    assert len(line) < 120
    assert line[caret.index("^")] == "w"
