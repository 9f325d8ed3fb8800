"""Names, terms and formulas in matplotlib's mathtext. No character of a name acts as markup."""

from __future__ import annotations

import re
import unicodedata
from itertools import accumulate

from matplotlib.axes import Axes

from lvproof.kernel import terms
from lvproof.kernel.terms import Condition, Term

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron "
    "pi rho varsigma sigma tau upsilon phi chi psi omega"
)
_GREEK = {name: chr(ord("α") + index) for index, name in enumerate(_GREEK_NAMES.split())}
_GREEK |= {name.capitalize(): letter.upper() for name, letter in _GREEK.items()}
_RELATIONS = {"!=": r"\neq", "<=": r"\leq", ">=": r"\geq"}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LONGEST_LABEL = 50
_DEEPEST_LABEL = 6


def name_label(name: str) -> str:
    return f"${_name(name)}$"


def term_label(term: Term) -> str:
    return _label(_term(term), "the given expression")


def condition_label(condition: Condition) -> str:
    return _label(_condition(condition), "the given set")


def set_ylabel(axes: Axes, label: str) -> None:
    """A short label stands upright."""
    if _width(label) <= 3:
        axes.set_ylabel(label, rotation=0, ha="right", va="center")
    else:
        axes.set_ylabel(label)


def _label(mathtext: str, description: str) -> str:
    # Mathtext's parser recurses deeply at each brace.
    depths = accumulate((character == "{") - (character == "}") for character in mathtext)
    fits = _width(mathtext) <= _LONGEST_LABEL and max(depths) <= _DEEPEST_LABEL
    return f"${mathtext}$" if fits else description


def _width(mathtext: str) -> int:
    return len(re.sub(r"\\[a-zA-Z,]*|[${}^_ ]", "", mathtext))


def _name(name: str) -> str:
    name = unicodedata.normalize("NFKC", name)
    parts = re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]+)|(\d+))", name)
    if parts is None:
        return _word(name)
    return f"{_word(parts[1])}_{{{_word(parts[2] or parts[3])}}}"


def _word(word: str) -> str:
    word = _GREEK.get(word, word)
    spelled = "".join(c if c.isalnum() else r"\_" if c == "_" else "?" for c in word)
    return spelled if len(word) == 1 else rf"\mathrm{{{spelled}}}"


def _term(term: Term, least: int = _SUM) -> str:
    text, level = _term_with_level(term)
    return text if level >= least else f"({text})"


def _term_with_level(term: Term) -> tuple[str, int]:
    match term:
        case terms.Number(value):
            return rf"\mathrm{{{float(value):g}}}", _ATOM
        case terms.Name(name) | terms.Constant(name):
            return _name(name), _ATOM
        case terms.Negative(operand):
            return "{-}" + _term(operand, _PRODUCT), _SUM
        case terms.Binary("+" | "-" as operator, left, right):
            return f"{_term(left)} {operator} {_term(right, _PRODUCT)}", _SUM
        case terms.Binary("^", left, right):
            return f"{{{_term(left, _ATOM)}}}^{{{_term(right)}}}", _POWER
        case terms.Binary(operator, left, right):
            head = _term(left, _SUM if isinstance(left, terms.Negative) else _PRODUCT)
            tail = _term(right, _POWER)
            if operator == "/":
                return f"{head}/{tail}", _SUM if head.startswith("{-}") else _PRODUCT
            unclear = re.match(r"\{*\\mathrm\{\d", tail) or re.search("/[^ ]*$", head)
            text = head + (r" \cdot " if unclear else r"\,") + tail
            return text, _SUM if head.startswith("{-}") else _PRODUCT
        case terms.Call("abs", operand):
            return f"|{_term(operand)}|", _ATOM
        case terms.Call("sqrt", operand):
            return rf"\sqrt{{{_term(operand)}}}", _POWER
        case terms.Call(function, operand):
            return rf"\mathrm{{{function}}}({_term(operand)})", _ATOM
        case terms.Rate(operand):
            return rf"\mathrm{{d}}{_term(operand, _ATOM)}/\mathrm{{d}}t", _PRODUCT
        case terms.Partial(operand, variable):
            return rf"\partial {_term(operand, _ATOM)}/\partial {_name(variable)}", _PRODUCT
        case terms.Abbreviation(name, arguments):
            listed = f"({', '.join(map(_term, arguments))})" if arguments else ""
            return _name(name) + listed, _ATOM


def _condition(condition: Condition) -> str:
    def word(text: str) -> str:
        return rf"\ \mathrm{{{text}}}\ "

    def part(inner: Condition) -> str:
        text = _condition(inner)
        return text if isinstance(inner, terms.Comparison) else f"({text})"

    match condition:
        case terms.Comparison(sides, relations):
            links = zip(relations, sides[1:], strict=True)
            return _term(sides[0]) + "".join(
                f" {_RELATIONS.get(relation, relation)} {_term(side)}" for relation, side in links
            )
        case terms.Negation(operand):
            return word("not") + part(operand)
        case terms.Conjunction(parts):
            return word("and").join(map(part, parts))
        case terms.Disjunction(parts):
            return word("or").join(map(part, parts))
        case terms.Implication(premise, conclusion):
            return rf"{part(premise)} \Rightarrow {part(conclusion)}"
