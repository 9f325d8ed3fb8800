"""Writes terms, conditions and statements in the spelling that reads back as the same tree.

`taken` lists the user's names, so that a constant or function that one of them hides is given
its other spelling.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import assert_never

from lvproof.kernel import claims
from lvproof.kernel.terms import (
    Abbreviation,
    Binary,
    Call,
    Comparison,
    Condition,
    Conjunction,
    Constant,
    Disjunction,
    Implication,
    Name,
    Negation,
    Negative,
    Number,
    Partial,
    Rate,
    Term,
)

SUM, PRODUCT, SIGNED, POWER, ATOM = range(5)
IMPLICATION, DISJUNCTION, CONJUNCTION, NEGATION = range(4)
OTHER_SPELLING = {"pi": "π", "i": "ⅈ", "e": "exp(1)", "ln": "log", "infinity": "∞"}


def print_term(term: Term, taken: Collection[str] = ()) -> str:
    return _term(term, SUM, taken)


def _term(term: Term, context: int, taken: Collection[str]) -> str:
    level = ATOM
    match term:
        case Number(value, spelling):
            text = spelling or _literal(value)
            level = PRODUCT if "/" in text else ATOM
        case Name(name):
            text = name
        case Constant(name):
            text = _built_in(name, taken) if name != "e" else OTHER_SPELLING[name]
        case Negative(operand):
            text, level = "-" + _term(operand, POWER, taken), SIGNED
        case Binary("^", left, right):
            is_euler = left == Constant("e") and "e" not in taken
            base = "e" if is_euler else _term(left, ATOM, taken)
            text, level = f"{base}^{_term(right, ATOM, taken)}", POWER
        case Binary(operator, left, right) if operator in "*/":
            first, second = _term(left, PRODUCT, taken) + operator, _term(right, POWER, taken)
            looks_like_leibniz = first.endswith("d/") and second.startswith("dt(")
            text, level = first + (f"({second})" if looks_like_leibniz else second), PRODUCT
        case Binary(operator, left, right):
            second = _term(right, PRODUCT, taken)
            second = f"({second})" if second.startswith("-") else second
            text, level = f"{_term(left, SUM, taken)} {operator} {second}", SUM
        case Call("abs", operand) if "abs" in taken:
            text = f"|({_term(operand, SUM, taken)})|"
        case Call(function, operand):
            text = f"{_built_in(function, taken)}({_term(operand, SUM, taken)})"
        case Rate(operand):
            text = f"{_built_in('dt', taken)}({_term(operand, SUM, taken)})"
        case Partial(operand, variable):
            text = f"{_built_in('diff', taken)}({_term(operand, SUM, taken)}, {variable})"
        case Abbreviation(name, arguments):
            text = name + (print_point(arguments, taken) if arguments else "")
    return text if level >= context else f"({text})"


def _built_in(name: str, taken: Collection[str]) -> str:
    # Functions are read in any case, and names only in their own.
    return OTHER_SPELLING.get(name, name.upper()) if name in taken else name


def _literal(value: Fraction) -> str:
    if value.denominator == 1:
        return str(value.numerator)
    places = next((n for n in range(40) if 10**n % value.denominator == 0), 0)
    if not places:
        return str(value)
    digits = str(value * 10**places).zfill(places + 1)
    return f"{digits[:-places]}.{digits[-places:]}"


def print_terms(terms: Iterable[Term], taken: Collection[str] = ()) -> str:
    return ", ".join([_term(term, SUM, taken) for term in terms])


def print_point(point: Iterable[Term], taken: Collection[str] = ()) -> str:
    return f"({print_terms(point, taken)})"


def print_condition(condition: Condition, taken: Collection[str] = ()) -> str:
    return _condition(condition, IMPLICATION, taken)


def print_conditions(conditions: Iterable[Condition], taken: Collection[str] = ()) -> str:
    """A list with commas, which means that all of them hold."""
    return ", ".join(print_condition(condition, taken) for condition in conditions)


def _condition(condition: Condition, context: int, taken: Collection[str]) -> str:
    match condition:
        case Comparison(terms, relations):
            links = zip(relations, terms[1:], strict=True)
            rest = "".join(f" {relation} {print_term(term, taken)}" for relation, term in links)
            return print_term(terms[0], taken) + rest
        case Negation(operand):
            return f"not ({print_condition(operand, taken)})"
        case Conjunction(parts):
            text = " and ".join([_condition(part, NEGATION, taken) for part in parts]) or "0 = 0"
            level = CONJUNCTION
        case Disjunction(parts):
            # `and` binds tighter, but few readers are sure of it.
            text = " or ".join([_condition(part, NEGATION, taken) for part in parts]) or "0 = 1"
            level = DISJUNCTION
        case Implication(premise, conclusion):
            text = f"{_condition(premise, DISJUNCTION, taken)} -> "
            text, level = text + _condition(conclusion, IMPLICATION, taken), IMPLICATION
    return text if level >= context else f"({text})"


def _listed(condition: Condition, taken: Collection[str]) -> str:
    if isinstance(condition, Conjunction) and condition.parts:
        return print_conditions(condition.parts, taken)
    return print_condition(condition, taken)


def _family(family: claims.Family, taken: Collection[str]) -> str:
    taken = {*taken, *family.indices}
    text = print_point(family.point, taken)
    if family.indices:
        text += f" for {', '.join(family.indices)}"
    return text + (f" where {_listed(family.condition, taken)}" if family.condition else "")


SINGULAR = {"equilibria": "equilibrium", "cycles": "cycle"}


def print_statement(statement: claims.Statement, taken: Collection[str] = ()) -> str:
    match statement:
        case claims.Holds(condition) | claims.Always(condition) | claims.Invariant(condition):
            return f"{type(statement).__name__.lower()} {_listed(condition, taken)}"
        case claims.Equilibrium(point) | claims.Saddle(point) | claims.Center(point):
            return f"{type(statement).__name__.lower()} {print_point(point, taken)}"
        case claims.Stability(kind, point):
            return f"{kind} {print_point(point, taken)}"
        case claims.Equilibria(families):
            entries = "; ".join(_family(family, taken) for family in families)
            return f"equilibria {entries or 'none'}"
        case claims.Jacobian(at, rows):
            place = "" if at is None else f" at {print_point(at, taken)}"
            matrix = ", ".join(f"[{print_terms(row, taken)}]" for row in rows)
            return f"jacobian{place} = [{matrix}]"
        case claims.Eigenvalues(point, values):
            return f"eigenvalues at {print_point(point, taken)} = {print_terms(values, taken)}"
        case claims.Eigenvector(point, value, vector):
            subject = f"at {print_point(point, taken)} for {print_term(value, taken)}"
            return f"eigenvector {subject} = {print_point(vector, taken)}"
        case claims.Manifolds(point, stable, unstable, center):
            counts = {"stable": stable, "unstable": unstable, "center": center}
            listed = ", ".join(f"{count} {kind}" for kind, count in counts.items() if count)
            return f"manifolds at {print_point(point, taken)} = {listed}"
        case claims.Limit(expression, target):
            if isinstance(target, str):
                shown = target.replace("infinity", _built_in("infinity", taken))
            else:
                shown = print_term(target, taken)
            return f"limit {print_term(expression, taken)} = {shown}"
        case claims.Behaviour(behaviour):
            return behaviour
        case claims.Eventually(condition):
            return f"eventually {_listed(condition, taken)}"
        case claims.Persistent(expressions):
            return f"persistent {print_terms(expressions, taken)}"
        case claims.Count(relation, number, things):
            return f"{relation} {number} {SINGULAR[things] if number == 1 else things}"
        case claims.Convergent():
            return "converges"
        case claims.ReproductionNumber(point, value):
            place = print_point(point, taken)
            return f"reproduction number at {place} = {print_term(value, taken)}"
        case claims.Bifurcation(name, point, parameter, direction):
            words = f"{direction} {name}" if direction else name
            return f"{words} at {print_point(point, taken)} in {parameter}"
    assert_never(statement)


def print_string(text: str) -> str:
    """A caption or note in quotes, on one line."""
    printable = "".join(c if c.isprintable() or c == "\xa0" else " " for c in text)
    return '"' + printable.replace('"', '""') + '"'
