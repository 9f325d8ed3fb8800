"""Seeded random tests of the reader and the printer together."""

import random
import re
from fractions import Fraction

import pytest

from lvproof.kernel import terms
from lvproof.language import InputError, read_text
from lvproof.language.formatting import format_text
from lvproof.language.printer import print_condition, print_term
from tests.language.support import MODEL, SAMPLE, condition, term

NAMES = (*MODEL.parameters, *MODEL.variables)
VALUES = dict(zip(NAMES, map(Fraction, (2, 3, 5, 7, 11, 13, 17)), strict=True))
INSERTIONS = [
    *"()[]{}|,;.'\"“”#=<>+-*/^ \n\\_0129xyeit²⁻−≥√∞ẋµπ½\u0307\u200b\x00",
    *("and", "not", "for", "where", "let", "claim k", "model", "dt(", "diff(", "ln ", "1e", "H("),
    *("parameters", 'include "', "species", "figure f", "default", "x' =", "/dt", "(t)", "->"),
]


def random_term(draw, depth):
    if not depth:
        number = terms.Number(Fraction(draw.randrange(4), draw.choice([1, 1, 4])))
        return draw.choice([terms.Name(draw.choice(NAMES)), number, terms.Constant("pi")])
    first, second = (random_term(draw, draw.randrange(depth)) for _ in range(2))
    return draw.choice(
        [
            *(terms.Binary(operator, first, second) for operator in "+-*/^"),
            terms.Binary("^", terms.Constant("e"), first),
            terms.Negative(first),
            terms.Call(draw.choice(["ln", "abs", "sqrt", "tanh"]), first),
            draw.choice([terms.Rate(first), terms.Partial(first, "x")]),
        ]
    )


def random_condition(draw, depth):
    if not depth:
        relations = tuple(draw.choices(["=", "!=", "<", "<=", ">", ">="], k=draw.randint(1, 2)))
        sides = tuple(random_term(draw, 2) for _ in range(len(relations) + 1))
        return terms.Comparison(sides, relations)
    parts = tuple(random_condition(draw, draw.randrange(depth)) for _ in range(draw.randint(2, 3)))
    joined = [terms.Conjunction(parts), terms.Disjunction(parts), terms.Implication(*parts[:2])]
    return draw.choice([*joined, terms.Negation(parts[0])])


def test_printing_and_reading_is_the_identity():
    draw = random.Random(1)
    for _ in range(400):
        tree = random_term(draw, 6)
        assert term(print_term(tree)) == tree
    for _ in range(150):
        tree = random_condition(draw, 3)
        assert condition(print_condition(tree)) == tree


def random_arithmetic(draw, depth):
    """Text with no more brackets than chance gives it, so that precedence decides."""
    if not depth:
        return draw.choice(NAMES) + draw.choice(["", "", "^2", "^-1", "^2^2"])
    left, right = (random_arithmetic(draw, draw.randrange(depth)) for _ in range(2))
    form = draw.choice(["{} + {}", "{} - {}", "{}*{}", "{}*{}", "{}/{}", "-{}*{}", "({} - {})"])
    return form.format(left, right)


def value(tree):
    if isinstance(tree, terms.Binary):
        operator = tree.operator.replace("^", "**")
        return eval(
            f"left {operator} right", {"left": value(tree.left), "right": value(tree.right)}
        )
    if isinstance(tree, terms.Negative):
        return -value(tree.operand)
    return VALUES[tree.name] if isinstance(tree, terms.Name) else tree.value


def test_values_agree_with_pythons_even_when_stars_are_left_out():
    draw, accepted = random.Random(2), 0
    for _ in range(400):
        text = random_arithmetic(draw, 5)
        try:
            expected = eval(text.replace("^", "**"), dict(VALUES))
        except ZeroDivisionError:
            continue
        assert value(term(text)) == expected
        pasted = re.sub(r"\*(?!-)", lambda _: draw.choice(["", " "]), text)
        try:
            assert value(term(pasted)) == expected
            accepted += 1
        except InputError as error:
            assert "ambiguous" in str(error)
    assert accepted > 300


def mutated(draw, text):
    for _ in range(draw.randint(1, 3)):
        start = draw.randrange(len(text))
        other = draw.randrange(len(text))
        insertion = draw.choice(["", text[other : other + 12], *draw.choices(INSERTIONS, k=3)])
        text = text[:start] + insertion + text[start + draw.choice([0, 0, 1, 4]) :]
    return text


def meaning(source):
    blocks = [(block.id, block.claim, block.hints, block.notes) for block in source.blocks]
    return blocks, [(part.model, part.definitions, part.defaults) for part in source.sections]


@pytest.mark.parametrize("seed", range(3))
def test_mutated_text_gives_a_result_or_an_input_error(seed):
    draw, outcomes = random.Random(seed), set()
    head, model, lets, *blocks = SAMPLE.split("\n\n")
    for _ in range(120):
        parts = [head, model, lets, *draw.sample(blocks[:16], 2), *blocks[16:]]
        chosen = draw.randrange(len(parts))
        parts[chosen] = mutated(draw, parts[chosen])
        text = "\n\n".join(parts)
        try:
            source = read_text(text, "m.lv")
        except InputError as error:
            assert all(found.suggestion for found in error.diagnostics)
            assert re.match(r"m\.lv:\d+:\d+: ", str(error))
            outcomes.add("refused")
            continue
        formatted = format_text(text, "m.lv")
        assert meaning(read_text(formatted, "m.lv")) == meaning(source)
        assert format_text(formatted, "m.lv") == formatted
        outcomes.add("read")
    assert outcomes == {"read", "refused"}
