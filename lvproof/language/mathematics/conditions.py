"""Gives the syntax of a formula its meaning as a `Condition`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import cast

from lvproof.kernel.terms import (
    Comparison,
    Condition,
    Conjunction,
    Disjunction,
    Implication,
    Negation,
    Relation,
)
from lvproof.language import limits
from lvproof.language.diagnostics import CommaMistake, Mistake
from lvproof.language.mathematics.expressions import ExpressionReader
from lvproof.language.parsing.syntax import Node, too_deep

FORMULA_KINDS = ("implication", "disjunction", "conjunction", "negation", "comparison")


def is_formula(node: Node) -> bool:
    if node.kind in ("group", "list"):
        return any(is_formula(entry) for entry in node.entries)
    return node.kind in FORMULA_KINDS


def conjuncts(condition: Condition) -> list[Condition]:
    if isinstance(condition, Conjunction):
        return [conjunct for part in condition.parts for conjunct in conjuncts(part)]
    return [condition]


@dataclass(frozen=True)
class ConditionReader(ExpressionReader):
    def condition(self, node: Node, depth: int = 0) -> Condition:
        if depth > limits.NESTING:
            raise too_deep(node.start)
        if node.kind in ("group", "list"):
            listed = self._listed(node.entries, depth)
            return listed[0] if len(listed) == 1 else Conjunction(tuple(listed))
        if node.kind == "comparison":
            terms = tuple([self.term(part) for part in node.parts])
            return Comparison(terms, cast(tuple[Relation, ...], tuple(node.symbols)))
        if node.kind not in FORMULA_KINDS:
            suggestion = "compare it with something, as in `x > 0`"
            raise CommaMistake(node.start, "expected a formula, not an expression", suggestion)
        if node.kind == "negation":
            self._check_is_connective(node)
        parts = tuple([self.condition(part, depth + 1) for part in node.parts])
        if node.kind == "negation":
            return Negation(*parts)
        if node.kind == "implication":
            return Implication(*parts)
        return Conjunction(parts) if node.kind == "conjunction" else Disjunction(parts)

    def _listed(self, entries: list[Node], depth: int) -> list[Condition]:
        """The entries of a list, in which `x, y > 0` is short for `x > 0, y > 0`."""
        conditions: list[Condition] = []
        waiting: list[Node] = []
        for index, entry in enumerate(entries):
            if entry.kind == "name" and index + 1 < len(entries):
                if index and not waiting:
                    self._check_starts_afresh(entries[index - 1], entry)
                waiting.append(entry)
                continue
            condition = self.condition(entry, depth + (len(entries) > 1))
            if waiting:
                is_bound = entry.kind == "comparison" and entry.parts[0].kind == "name"
                if not is_bound or not isinstance(condition, Comparison) or condition.terms[2:]:
                    raise _lone_name(waiting[0])
                bound, relations = condition.terms[1], condition.relations
                conditions += [Comparison((self.term(x), bound), relations) for x in waiting]
                waiting = []
            conditions.append(condition)
        return conditions

    def _check_starts_afresh(self, before: Node, name: Node) -> None:
        """In `0 < x, y, z < 1`, the `y` could belong to either comparison."""
        if before.kind != "comparison" or before.parts[-1].kind == "name":
            raise _lone_name(name)

    def _check_is_connective(self, negation: Node) -> None:
        keyword, operand = negation.children
        written, following = self.text[keyword.start : keyword.end], next(operand.leaves()).text
        is_function = bool(self.scope.lets.signatures.get(written))
        if written in self.scope and (following in ("+", "-") or is_function):
            message = f"`{written}` is ambiguous here: it is a declared name and a keyword"
            raise Mistake(keyword.start, message, f"write `({written})` for the name")


def _lone_name(name: Node) -> Mistake:
    message = f"it is not clear what `{name.text}` is compared with"
    return Mistake(name.start, message, "write each comparison out, as in `x > 0, y > 0`")
