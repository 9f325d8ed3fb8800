import pytest

from lvproof.kernel.terms import Abbreviation, Binary, Name
from tests.language.support import PLANE, only_mistake, statement, term


def use(text, lets):
    return statement(f"holds {text} = 0", PLANE + lets).condition.terms[0]


def test_arguments_are_substituted_all_at_once():
    assert use("F(y, x + 1)", "let F(x, y) = x/y") == Abbreviation(
        "F", (term("y"), term("x + 1")), term("y/(x + 1)")
    )


def test_an_argument_does_not_capture_the_names_of_another_let():
    body = use("G(2)", "let F(u) = u*x\nlet G(x) = F(x) + x").body
    assert body == Binary("+", Abbreviation("F", (term("2"),), term("2*x")), term("2"))


def test_a_let_may_be_used_above_its_line_and_in_a_longer_word():
    assert use("F", "let F = aG\nlet G = x").body.right == Abbreviation("G", (), Name("x"))


@pytest.mark.parametrize(
    ("definition", "text", "meaning"),
    [
        ("D(u) = dt(u)", "D(x^2)", "dt(x^2)"),
        ("D(x, y) = dt(x*y)", "D(x, y)", "dt(x*y)"),
        ("D(u) = diff(u, x)", "D(x^2)", "diff(x^2, x)"),
        ("D(u, v) = diff(u*v, u)", "D(y, 2)", "diff(y*2, y)"),
        ("D(x, y) = diff(x^2*y, x)", "D(y, x)", "diff(y^2*x, y)"),
        ("D(f, u) = diff(f, u)", "D(x*y, y)", "diff(x*y, y)"),
    ],
)
def test_a_derivative_with_one_meaning_is_expanded(definition, text, meaning):
    assert use(text, f"let {definition}").body == term(meaning)


@pytest.mark.parametrize(
    ("definitions", "text"),
    [
        ("D(x, y) = dt(x)", "D(x, 0)"),
        ("D(x) = diff(x^2, x)", "D(1)"),
        ("D(u) = diff(u*x, u)", "D(x)"),
        ("D(u, v) = diff(u*v, u)", "D(x, x)"),
        ("D(y) = diff(x*y, x)", "D(x)"),
        ("F = x^2\nlet D(x) = diff(F + x, x)", "D(y)"),
        ("G(x, y) = dt(x*y)\nlet D(x, y) = G(x, y)", "D(1, 2)"),
    ],
)
def test_a_derivative_with_two_meanings_is_refused(definitions, text):
    assert "ambiguous" in only_mistake(f"{PLANE}let {definitions}\nclaim k\nholds {text} = 0")


@pytest.mark.parametrize(
    ("lets", "cycle"),
    [
        ("let F = F + 1", "F -> F"),
        ("let F = G\nlet G = 2*H(x)\nlet H(u) = aF", "F -> G -> H -> F"),
    ],
)
def test_a_circle_is_reported_once(lets, cycle):
    assert cycle in only_mistake(f"{PLANE}{lets}\nclaim k\nholds F > 0")


def test_what_a_let_mentions_is_checked_where_it_is_used():
    lets = PLANE + "let L = i*a\nlet V = x^2\nlet R = dt(x)\n"
    assert statement("eigenvalues at (0, 0) = L, -L", lets).values[0].body.right == Name("a")
    assert "(`L` uses it)" in only_mistake(lets + "domain L > 0")
    assert "(`V` uses it)" in only_mistake(lets + "assume V > 0")
    assert "(`R` uses it)" in only_mistake(lets + "z' = R")


def test_a_let_belongs_to_its_model():
    assert "`F` is not declared" in only_mistake("model m\nx' = F\nlet F = x\nmodel n\nx' = F")
