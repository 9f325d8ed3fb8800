import copy
import pickle

import pytest

from lvproof.language import InputError, limits, read_text
from lvproof.language.printer import print_term
from tests.language.support import PLANE, mistakes, term

DOUBLING = "".join(f"let F{n + 1} = F{n}*F{n}\n" for n in range(60))
COMPOSING = "".join(f"let G{n + 1}(u) = G{n}(u + 1) + G{n}(u - 1)\n" for n in range(60))
CHAIN = "".join(f"let F{n} = F{n + 1}\n" for n in range(3000))
BEYOND = {
    "tower": "x' = 9^9^9^9",
    "exponent": "x' = x^100000",
    "nested exponents": "x' = ((x + 1)^1000)^1000",
    "disguised exponent": "x' = 9^(9^9 + 0*x)",
    "cancelling names": "x' = 9^(9^9*x/x)",
    "exponent under a root": "x' = 9^sqrt(9^18)",
    "large power": "x' = 99^9999",
    "large root": "x' = 99^(19999/2)",
    "long number": "x' = " + "9" * 100_000,
    "scientific": "x' = 1e999999999",
    "long name": "x' = " + "x" * 100_000,
    "brackets": "x' = " + "(" * 20_000 + "x" + ")" * 20_000,
    "open brackets": "x' = " + "(\n" * 20_000,
    "long list": "x' = x\nclaim c\nequilibria " + "(0);" * 700_000,
    "signs": "x' = " + "-" * 20_000 + "x",
    "powers": "x' = x" + "^x" * 5_000,
    "product": "x' = x" + "*x" * 1_000,
    "functions": "x' = " + "sin(" * 60 + "x" + ")" * 60,
    "negations": "x' = x\ndomain " + "not " * 5_000 + "x > 0",
    "implications": "x' = x\ndomain " + "x > 0 -> " * 100 + "x > 0",
    "doubling lets": f"x' = F60\nlet F0 = x\n{DOUBLING}",
    "composed lets": f"x' = G60(x)\nlet G0(u) = u\n{COMPOSING}",
    "chained lets": f"x' = F0\n{CHAIN}let F3000 = x",
}


@pytest.mark.parametrize("name", BEYOND)
def test_input_beyond_a_limit_is_refused(name):
    (found,) = mistakes(BEYOND[name])
    assert "limit" in found.message
    assert len(str(found)) < 500


def test_includes_are_limited():
    texts = {f"{n}.lv": f'include "{n + 1}.lv"' for n in range(2000)}
    assert "limit" in mistakes('include "0.lv"', texts)[0].message


@pytest.mark.parametrize("text", ["2^3^2", "1e-300", "10^308", "x^1000", "0^-1", "1/0", "0^0"])
def test_ordinary_and_undefined_numbers_are_read(text):
    assert term(print_term(term(text))) == term(text)


@pytest.mark.parametrize("text", ["10^(-50000/x)", "x^(20000*y)", "2^(x - x)", "x^ln(-x)"])
def test_an_exponent_that_varies_or_is_small_is_read(text):
    assert term(print_term(term(text))) == term(text)


def test_redundant_brackets_do_not_count_as_nesting():
    assert term("(" * limits.BRACKETS + "x" + ")" * limits.BRACKETS) == term("x")


def test_a_long_sum_is_shallow_and_keeps_its_value():
    total = term(" ".join(f"{'+-'[n % 3 == 0]} {n}" for n in range(3000)))
    assert eval(print_term(total)) == sum(-n if n % 3 == 0 else n for n in range(3000))
    assert pickle.loads(pickle.dumps(total)) == term(print_term(total))


@pytest.mark.parametrize(
    "wrapper",
    ["sin({})", "2 sin({})", "a*(1 + {})", "a[1 - {}]", "F({})", "x^({})", "-{}", "{}*x", "|({})|"],
)
def test_the_deepest_accepted_term_fits_the_stack(wrapper):
    def read(levels):
        text = "x"
        for _ in range(levels):
            text = wrapper.format(text)
        return read_text(f"{PLANE}let F(u) = u\nz' = {text}", "m.lv").sections[0].model.rates[2]

    deepest = None
    with pytest.raises(InputError, match="limit"):
        for levels in range(12, 200, 4):
            deepest = read(levels)
    assert deepest is not None
    assert pickle.loads(pickle.dumps(deepest)) == copy.deepcopy(deepest)
    assert print_term(deepest)


def test_fifty_species_are_read():
    names = ", ".join(f"x{n}" for n in range(50))
    row = f"[{', '.join(['-0.25'] * 50)}]"
    text = f"species {names}\ngrowth {row}\ninteractions [{', '.join([row] * 50)}]"
    assert len(read_text(text, "m.lv").sections[0].model.rates) == 50


@pytest.mark.parametrize("point", ["0, 1/2", "1/2/3, 4", "1.5/2, 3/x", "2, -1", "1/2^2, 3 4"])
def test_a_point_of_fractions_is_read_as_any_other(point):
    def read(opening, closing):
        text = f"let x = 2\nu' = u\nv' = v\nclaim c\nequilibrium {opening}{point}{closing}"
        try:
            return read_text(text, "m.lv").blocks[0].claim
        except InputError as error:
            return [(found.column, found.message) for found in error.diagnostics]

    assert read("(", ")") == read("[", "]")
