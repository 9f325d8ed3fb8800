"""Reads a `claim`, `lemma`, `theorem`, `erratum` or `conjecture`."""

from __future__ import annotations

from typing import cast

from lvproof.kernel.claims import (
    Always,
    Claim,
    Infections,
    Invariant,
    ReproductionNumber,
    Statement,
)
from lvproof.kernel.terms import Condition, Term
from lvproof.language.blocks.given import at_rest, declare_points
from lvproof.language.blocks.infections import read_infections
from lvproof.language.blocks.statements import STATEMENT_KINDS, read_statement
from lvproof.language.mathematics.conditions import is_formula
from lvproof.language.mathematics.scope import ON_STATES, Scope
from lvproof.language.models.declarations import Declarations, read_assumptions
from lvproof.language.parsing.context import Document, Item
from lvproof.language.parsing.outline import Group
from lvproof.language.printing.spelling import print_statement
from lvproof.language.source import Block, Kind, Section


def read_block(
    document: Document,
    heading: Item,
    group: Group,
    section: Section,
    scope: Scope,
    rests_on: tuple[str, ...],
) -> Block | None:
    """The block, or None after reporting why there is none."""
    model, declared = section.model, Declarations(document, scope.names)
    parameters = declared.add_parameters(group.of_kind("parameters"))
    points = declare_points(document, group.of_kind("given"), model, declared)
    parameters += [name for _, names in points for name in names if name not in scope]
    scope = scope.with_parameters(parameters)
    assumptions = read_assumptions(document, group.of_kind("parameters", "assume"), scope)
    region = read_conditions(document, group.of_kind("on"), scope)
    for item, names in points:
        with document.reading(item):
            assumptions += at_rest(item, names, model, region)
    constraint = read_conditions(document, group.of_kind("while"), scope)
    hints = _hints(document, group, scope)
    infections = read_infections(document, group.of_kind("infections"), scope)
    statement = _statement(document, heading, group, scope, infections or section.infections)
    if statement is None:
        return None
    if not isinstance(statement, Always | Invariant):
        for item in group.of_kind("while"):
            message = "`while` goes only with `always` and `invariant`"
            document.log.report(item.start, message, "to restrict the starting states, use `on`")
    if not isinstance(statement, ReproductionNumber):
        for item in group.of_kind("infections"):
            message = "in a block, `infections` goes only with `reproduction number`"
            document.log.report(item.start, message, "move it up to the model, or take it out")
    elif not statement.infections and not group.of_kind("infections"):
        message = "a reproduction number needs an `infections` line"
        suggestion = "list the infected variables with their new infections: `infections I: b*S*I`"
        document.log.report(group.of_kind("reproduction")[0].start, message, suggestion)
    claim = Claim(model, statement, tuple(parameters), tuple(assumptions), region, constraint)
    with document.reading(heading):
        name, caption = document.heading(heading)
        return Block(
            id=name,
            kind=cast(Kind, heading.kind),
            caption=caption,
            claim=claim,
            hints=hints,
            line=document.log.line_of(heading.start),
            text=document.log.excerpt(heading.start, group.items[-1].tokens[-1].end),
            citations=group.strings("cite"),
            notes=group.strings("note"),
            rests_on=rests_on,
            heading=group.opens,
        )
    return None


def read_conditions(document: Document, items: list[Item], scope: Scope) -> tuple[Condition, ...]:
    conditions: list[Condition] = []
    for item in items:
        with document.reading(item):
            conditions += document.conditions(item.node.parts[0], scope, ON_STATES)
    return tuple(conditions)


def _hints(document: Document, group: Group, scope: Scope) -> tuple[Term | Condition, ...]:
    hints: list[Term | Condition] = []
    for item in group.of_kind("using"):
        with document.reading(item):
            for entry in item.node.parts[0].entries:
                read = document.condition if is_formula(entry) else document.term
                hints.append(read(entry, scope, ON_STATES))
    return tuple(hints)


def _statement(
    document: Document, heading: Item, group: Group, scope: Scope, infections: Infections
) -> Statement | None:
    items = group.of_kind(*STATEMENT_KINDS)
    if not items and not group.is_damaged:
        suggestion = "add one, such as `holds x > 0` or `stable (0, 0)`"
        document.log.report(heading.start, "this block has no statement", suggestion)
    for item in items[1:]:
        suggestion = "start a new block for this one, with `claim NAME`"
        document.log.report(item.start, "a block has only one statement", suggestion)
    statement = None
    for item in items:
        with document.reading(item):
            statement = read_statement(document, item.node, scope, infections)
            if document.transcribe:
                document.spell(item.node, print_statement(statement, scope.names))
    return statement
