"""Reads the statement of a block."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal, cast

from lvproof.kernel import claims
from lvproof.kernel.terms import Condition, Term
from lvproof.language.diagnostics import Mistake, counted
from lvproof.language.mathematics.conditions import is_formula
from lvproof.language.mathematics.scope import ON_STATES, POINT, Scope, Usage
from lvproof.language.parsing.context import Document, sized
from lvproof.language.parsing.syntax import Node

ABOUT_A_FORMULA: dict[str, Callable[[Condition], claims.Statement]] = {
    "holds": claims.Holds,
    "always": claims.Always,
    "invariant": claims.Invariant,
    "eventually": claims.Eventually,
}
ABOUT_A_POINT: dict[str, Callable[[claims.Point], claims.Statement]] = {
    "equilibrium": claims.Equilibrium,
    "saddle": claims.Saddle,
    "center": claims.Center,
}
STATEMENT_KINDS = (
    *ABOUT_A_FORMULA,
    *ABOUT_A_POINT,
    "equilibria",
    "jacobian",
    "eigenvalues",
    "eigenvector",
    "manifolds",
    "stability",
    "limit",
    "behaviour",
    "persistent",
    "converges",
    "reproduction",
    "bifurcation",
    "counted",
)
EIGENVALUE = Usage("an eigenvalue", imaginary=True)
EIGENVECTOR = Usage("an eigenvector", imaginary=True)
GENERAL_JACOBIAN = Usage("a Jacobian", state=True, rates=True)
JACOBIAN_AT_POINT = Usage("the Jacobian at a point")
LIMIT_VALUE = Usage("the value of a limit")
REPRODUCTION_NUMBER = Usage("a reproduction number")
FAMILY_CONDITION = Usage("the condition after `where`")


def read_statement(
    document: Document, node: Node, scope: Scope, infections: claims.Infections
) -> claims.Statement:
    parts = node.parts
    if node.kind in ABOUT_A_FORMULA:
        return ABOUT_A_FORMULA[node.kind](document.condition(parts[0], scope, ON_STATES))
    if node.kind == "behaviour":
        return claims.Behaviour(cast(Any, " ".join(node.keywords)))
    if node.kind == "counted":
        return _count(node)
    if node.kind == "converges":
        return claims.Convergent()
    if node.kind == "persistent":
        entries = unwrapped(parts[0]).entries
        return claims.Persistent(tuple(document.term(e, scope, ON_STATES) for e in entries))
    if node.kind == "equilibria":
        return claims.Equilibria(tuple(_family(document, part, scope) for part in parts))
    if node.kind == "jacobian":
        return _jacobian(document, parts, scope)
    if node.kind == "bifurcation":
        return _bifurcation(document, parts, scope)
    if node.kind == "limit":
        expression = document.term(parts[0], scope, ON_STATES)
        return claims.Limit(expression, _limit_value(document, parts[1], scope))
    if node.kind == "center" and len(scope.variables) != 2:
        message = "`center` is for models with two state variables"
        raise Mistake(node.start, message, "try `periodic`, or count eigenvalues with `manifolds`")
    point = document.vector(parts[0], scope, POINT)
    if node.kind in ABOUT_A_POINT:
        return ABOUT_A_POINT[node.kind](point)
    if node.kind == "stability":
        return claims.Stability(cast(Any, " ".join(node.keywords)), point)
    if node.kind == "reproduction":
        value = document.term(parts[1], scope, REPRODUCTION_NUMBER)
        return claims.ReproductionNumber(point, value, infections)
    if node.kind == "manifolds":
        return _manifolds(point, parts[1:])
    if node.kind == "eigenvector":
        value = document.term(parts[1], scope, EIGENVALUE)
        vector = document.vector(parts[2], scope, EIGENVECTOR, "component")
        return claims.Eigenvector(point, value, vector)
    return claims.Eigenvalues(
        point, document.vector(unwrapped(parts[1]), scope, EIGENVALUE, "eigenvalue")
    )


def unwrapped(listed: Node) -> Node:
    """The list itself, where the whole of it has been put in brackets."""
    first, *others = listed.entries
    return first if not others and first.kind == "group" else listed


def _family(document: Document, node: Node, scope: Scope) -> claims.Family:
    indices: list[str] = []
    for index in node.parts[1].parts if "for" in node.keywords else []:
        if index.text in scope or index.text in indices:
            message = f"`{index.text}` is already declared"
            raise Mistake(index.start, message, "give the family's index a new name, such as `s`")
        indices.append(index.text)
    scope = scope.with_parameters(indices)
    point = document.vector(node.parts[0], scope, POINT)
    if "where" not in node.keywords:
        return claims.Family(point, tuple(indices))
    for entry in node.parts[-1].entries[1:]:
        if entry.kind == "group" and not is_formula(entry):
            message = "the comma before this point continues the condition"
            raise Mistake(entry.start, message, "separate the equilibria by `;`")
    condition = document.condition(node.parts[-1], scope, FAMILY_CONDITION)
    return claims.Family(point, tuple(indices), condition)


def _jacobian(document: Document, parts: list[Node], scope: Scope) -> claims.Jacobian:
    point = document.vector(parts[0], scope, POINT) if len(parts) == 2 else None
    usage = GENERAL_JACOBIAN if point is None else JACOBIAN_AT_POINT
    rows = sized(parts[-1], scope.variables, "row")
    return claims.Jacobian(point, tuple(document.vector(r, scope, usage, "column") for r in rows))


def _bifurcation(document: Document, parts: list[Node], scope: Scope) -> claims.Bifurcation:
    words, place, name = parts
    *direction, kind = cast(list[Any], words.keywords)
    point = document.vector(place, scope, POINT)
    if name.text not in scope.parameters:
        suggestion = "after `in`, name the parameter that moves, as declared by `parameters`"
        raise Mistake(name.start, f"`{name.text}` is not a parameter", suggestion)
    return claims.Bifurcation(kind, point, name.text, *direction)


def _count(node: Node) -> claims.Count:
    number, things = node.parts
    if not (number.text.isascii() and number.text.isdigit()) or len(number.text) > 6:
        message = f"`{number.text[:20]}` is not a count"
        raise Mistake(number.start, message, "write a whole number of at most six digits")
    kind: Any = "cycles" if things.keywords[0].startswith("cycle") else "equilibria"
    return claims.Count(cast(Any, " ".join(node.keywords)), int(number.text), kind)


def _manifolds(point: claims.Point, entries: list[Node]) -> claims.Manifolds:
    counts: dict[str, int] = {}
    for entry in entries:
        number, kind = entry.parts[0].text, entry.keywords[0]
        if not number.isdigit() or len(number) > 9:
            message = "a count of eigenvalues is a small whole number"
            raise Mistake(entry.start, message, "write, for instance, `2 stable, 1 unstable`")
        if kind in counts:
            raise Mistake(entry.start, f"`{kind}` is counted twice", "give each count once")
        counts[kind] = int(number)
    if (total := sum(counts.values())) != len(point):
        message = f"the counts add up to {total}, but there are {counted(len(point), 'eigenvalue')}"
        raise Mistake(entries[0].start, message, "count every eigenvalue, with multiplicity")
    return claims.Manifolds(point, *(counts.get(k, 0) for k in ("stable", "unstable", "center")))


def _limit_value(
    document: Document, node: Node, scope: Scope
) -> Term | Literal["infinity", "-infinity"]:
    *sign, word = node.leaves()
    signs = [leaf.text for leaf in sign]
    is_infinite = word.kind == "name" and word.text.lower() in ("infinity", "∞")
    if is_infinite and word.text not in scope and signs in ([], ["+"], ["-"]):
        return "-infinity" if signs == ["-"] else "infinity"
    return document.term(node, scope, LIMIT_VALUE)
