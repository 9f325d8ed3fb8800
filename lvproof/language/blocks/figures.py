"""Reads a `figure`, and the `default` and `start` lines of a model."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any, cast

from lvproof.kernel.claims import Point
from lvproof.kernel.terms import Comparison, Term
from lvproof.language.blocks.statements import unwrapped
from lvproof.language.diagnostics import CommaMistake, Mistake
from lvproof.language.mathematics.measures import read_number
from lvproof.language.mathematics.scope import ON_STATES, POINT, Scope, Usage
from lvproof.language.parsing.context import BROKEN, Document, Item
from lvproof.language.parsing.outline import Group
from lvproof.language.parsing.syntax import Node
from lvproof.language.printing.spelling import print_point
from lvproof.language.source import Figure, Layer, LayerKind, Method, Section

VALUE = Usage("the value of a parameter", parameters=False)
DURATION = Usage("a time", parameters=False)
EDGE = Usage("the edge of a window")


def read_values(document: Document, items: Iterable[Item], scope: Scope) -> dict[str, Term]:
    """The `a = 1, b = 2` of `set` and `default` lines."""
    values: dict[str, Term] = {}
    for item in items:
        with document.reading(item):
            for entry in item.node.parts[0].entries:
                if entry.symbols != ["="] or entry.parts[0].kind != "name":
                    message = "expected a parameter and its value"
                    raise CommaMistake(entry.start, message, f"write `{item.kind} a = 1, b = 0.5`")
                name = entry.parts[0].text
                if name not in scope.parameters:
                    known = ", ".join(scope.parameters) or "none"
                    suggestion = f"its parameters are: {known}; initial states go in `start`"
                    raise Mistake(entry.start, f"the model has no parameter `{name}`", suggestion)
                if name in values:
                    raise Mistake(entry.start, f"`{name}` is given two values", "take one out")
                values[name] = document.term(entry.parts[1], scope, VALUE)
    return values


def read_starts(document: Document, items: Iterable[Item], scope: Scope) -> tuple[Point, ...]:
    starts: list[Point] = []
    for item in items:
        with document.reading(item):
            points = [document.vector(part, scope, POINT) for part in item.node.parts]
            listed = "; ".join(print_point(point, scope.names) for point in points)
            document.spell(item.node, f"start {listed}")
            starts += points
    return tuple(starts)


def read_figure(
    document: Document,
    heading: Item,
    group: Group,
    section: Section,
    scope: Scope,
    block_ids: Collection[str],
) -> Figure | None:
    """The figure, with the model's defaults filled in."""
    mistakes = document.log.count
    values = dict(section.defaults) | read_values(document, group.of_kind("set"), scope)
    is_read = document.log.count == mistakes
    clauses = _Clauses(document, scope, block_ids)
    for item in group.of_kind("show", "time", "method", "axes", "window", "supports"):
        with document.reading(item):
            clauses.read(item.node)
    ranged = {name for name, _, _ in clauses.window}
    missing = [name for name in section.model.parameters if name not in {*values, *ranged}]
    is_whole = all(item.syntax is not BROKEN for item in group.items) and not group.is_damaged
    if missing and is_whole and is_read:
        suggestion = f"add `set {', '.join(f'{name} = ...' for name in missing)}`"
        message = f"this figure has no value for {', '.join(missing)}"
        document.log.report(heading.start, message, suggestion)
    if not group.of_kind("show") and is_whole:
        document.log.report(heading.start, "this figure shows nothing", "add `show orbits`")
    for kind in ("time", "axes"):
        for item in group.of_kind(kind)[1:]:
            document.log.report(item.start, f"a figure has one `{kind}` line", "take one out")
    starts = read_starts(document, group.of_kind("start"), scope) or section.starts
    with document.reading(heading):
        name, caption = document.heading(heading)
        return Figure(
            id=name,
            caption=caption,
            model=section.model,
            layers=tuple(clauses.layers),
            values=tuple((key, values[key]) for key in section.model.parameters if key in values),
            starts=starts,
            time=clauses.time,
            methods=tuple(clauses.methods),
            axes=tuple(clauses.axes),
            window=tuple(clauses.window),
            supports=tuple(clauses.supports),
            citations=group.strings("cite"),
            notes=group.strings("note"),
            line=document.log.line_of(heading.start),
        )
    return None


class _Clauses:
    def __init__(self, document: Document, scope: Scope, block_ids: Collection[str]) -> None:
        self.document, self.scope, self.block_ids = document, scope, block_ids
        self.layers: list[Layer] = []
        self.time: tuple[Term, Term] | None = None
        self.methods: list[Method] = []
        self.axes: list[str] = []
        self.window: list[tuple[str, Term, Term]] = []
        self.supports: list[str] = []

    def read(self, node: Node) -> None:
        if node.kind == "show":
            self.layers.append(self._layer(cast(LayerKind, node.keywords[1]), node.parts))
        elif node.kind == "time":
            ends = [self.document.term(part, self.scope, DURATION) for part in node.parts]
            self.time = (ends[0] if ends[1:] else read_number("0", 0), ends[-1])
            self._check_order(*self.time, node.parts[-1], "a time span starts before it ends")
        elif node.kind == "method":
            self.methods.append(Method(cast(Any, node.keywords[1]), self._step(node.parts)))
        elif node.kind == "axes":
            for name in node.parts[0].parts:
                self.axes.append(self._variable(name, self.axes))
            if len(self.axes) not in (2, 3):
                raise Mistake(node.start, "a figure has two or three axes", "write `axes x, y`")
        elif node.kind == "window":
            for entry in node.parts[0].entries:
                self.window.append(self._range(entry))
        else:
            self.supports += [self._block_id(label) for label in node.parts]

    def _layer(self, kind: LayerKind, parts: list[Node]) -> Layer:
        if not parts:
            return Layer(kind)
        if kind in ("surface", "region"):
            condition = self.document.condition(parts[0], self.scope, ON_STATES)
            is_equation = isinstance(condition, Comparison) and condition.relations == ("=",)
            if kind == "surface" and not is_equation:
                suggestion = "write `show surface LEFT = RIGHT`, or `show region` for inequalities"
                raise Mistake(parts[0].start, "a surface is given by one equation", suggestion)
            return Layer(kind, condition=condition)
        entries = (
            unwrapped(parts[0]).entries if kind in ("series", "branches", "regimes") else parts
        )
        if kind in ("branches", "regimes"):
            self._check_moving(kind, entries)
        return Layer(kind, tuple(self.document.term(e, self.scope, ON_STATES) for e in entries))

    def _check_moving(self, kind: LayerKind, entries: list[Node]) -> None:
        moving = entries if kind == "regimes" else entries[:1]
        names = {entry.text for entry in moving if entry.kind == "name"} & {*self.scope.parameters}
        known = f"the parameters are: {', '.join(self.scope.parameters) or 'none'}"
        if kind == "branches" and not names:
            raise Mistake(entries[0].start, "`show branches` begins with a parameter", known)
        if kind == "regimes" and not len(names) == len(entries) == 2:
            raise Mistake(entries[0].start, "`show regimes` takes two parameters", known)
        if any(layer.kind == kind for layer in self.layers):
            message = f"a figure has one `show {kind}` line"
            raise Mistake(entries[0].start, message, "start another figure")

    def _step(self, parts: list[Node]) -> Term | None:
        if not parts:
            return None
        step = self.document.term(parts[0], self.scope, DURATION)
        self._check_order(read_number("0", 0), step, parts[0], "a step is positive")
        return step

    def _variable(self, name: Node, used: Collection[str]) -> str:
        if name.text not in self.scope.variables or name.text in used:
            suggestion = f"choose from {', '.join(self.scope.variables)}, each at most once"
            raise Mistake(name.start, "expected another state variable", suggestion)
        return name.text

    def _range(self, entry: Node) -> tuple[str, Term, Term]:
        if len(entry.symbols) != 2 or not set(entry.symbols) <= {"<", "<="}:
            message = "expected a state variable between two bounds"
            raise CommaMistake(entry.start, message, "write `window 0 < x < 4, 0 < y < 3`")
        middle, used = entry.parts[1], [name for name, _, _ in self.window]
        is_parameter = middle.text in self.scope.parameters and middle.text not in used
        name = middle.text if is_parameter else self._variable(middle, used)
        low, high = (self.document.term(part, self.scope, EDGE) for part in entry.parts[::2])
        self._check_order(low, high, entry, "a window's lower bound is below its upper bound")
        return name, low, high

    def _check_order(self, low: Term, high: Term, node: Node, rule: str) -> None:
        first, second = (self.scope.lets.builder.measure(term).value for term in (low, high))
        if first is not None and second is not None and first >= second:
            raise Mistake(node.start, rule, "check the numbers")

    def _block_id(self, label: Node) -> str:
        name = self.document.label(label)
        if name not in self.block_ids:
            suggestion = "name the conjecture for which the figure is evidence"
            raise Mistake(label.start, f"this file has no block `{name}`", suggestion)
        return name
