"""Gives a word its meaning at a place, and refuses a product that may be meant otherwise."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from lvproof.kernel.terms import Constant, Name, Partial, Rate, Term
from lvproof.language.diagnostics import CommaMistake, Log, Mistake, abridged, ambiguous, counted
from lvproof.language.mathematics.arguments import Bracket
from lvproof.language.mathematics.glued import factors_of
from lvproof.language.mathematics.measures import Builder
from lvproof.language.mathematics.scope import (
    BUILT_IN,
    FOREIGN_FUNCTIONS,
    FUNCTIONS,
    Scope,
    Undeclared,
    Usage,
)
from lvproof.language.parsing.syntax import Node
from lvproof.language.text.characters import dots_of

CONSTANTS = {"pi": Constant("pi"), "π": Constant("pi"), "i": Constant("i"), "ⅈ": Constant("i")}
EQUATION_NUMBER = re.compile(r"\(\d+(\.\d+)*[a-z]\)")


@dataclass(frozen=True)
class WordReader:
    log: Log
    scope: Scope
    usage: Usage

    @property
    def text(self) -> str:
        return self.log.text

    @property
    def builder(self) -> Builder:
        return self.scope.lets.builder

    def pieces(self, word: Node, is_base: bool) -> list[str]:
        """The names of which a word is the product; usually the word alone."""
        text = word.text
        if text in self.scope or text in CONSTANTS or (text == "e" and is_base):
            return [str(text)]
        if dots_of(text)[0] in self.scope:
            return [text]
        if text.lower() in BUILT_IN:
            name = text.lower()
            raise Mistake(word.start, f"`{text}` needs an argument", f"write `{name}(...)`")
        is_complex = self.usage.imaginary and not self.usage.state
        if is_complex and text in ("I", "j"):
            raise Undeclared(word.start, text, "write `i` for the imaginary unit")
        extra = ["π", "pi", "i"] if is_complex else ["π", "pi"]
        return self.scope.split(text, word.start, extra, "e" if is_base else "")

    def name(self, name: str, offset: int) -> Term:
        """The meaning of one of the `pieces` of a word."""
        if self.scope.is_let(name):
            return self.let(name, [], offset)
        if name in self.scope:
            return self._allowed(Name(name), name, offset)
        undotted, dots = dots_of(name)
        if dots:
            return self.rate(self.name(undotted, offset), offset, dots)
        return self._allowed(CONSTANTS.get(name, Constant("e")), name, offset)

    def let(self, name: str, arguments: Sequence[Term], offset: int) -> Term:
        signature = self.scope.lets.signatures[name]
        if len(arguments) != len(signature) and name not in self.scope.lets.broken:
            message = f"`{name}` takes {counted(len(signature), 'argument')}, not {len(arguments)}"
            raise CommaMistake(offset, message, f"write `{name}({', '.join(signature)})`")
        return self._allowed(self.scope.lets.use(name, arguments, offset), name, offset)

    def rate(self, operand: Term, offset: int, order: int = 1) -> Term:
        for _ in range(order):
            velocity = self.scope.velocities.get(operand.name) if type(operand) is Name else None
            operand = Name(velocity) if velocity else self.builder.checked(Rate(operand), offset)
        return self._allowed(operand, "dt", offset)

    def partial(self, operand: Term, variable: Node) -> Term:
        name = variable.text
        if variable.kind != "name" or name not in self.scope or self.scope.is_let(name):
            message = "`diff` differentiates with respect to a state variable or a parameter"
            raise Mistake(variable.start, message, "write `diff(EXPR, x)`, or `dt(EXPR)` for time")
        self._allowed(Name(name), name, variable.start)
        return self.builder.checked(Partial(operand, name), variable.start)

    def _allowed(self, term: Term, name: str, offset: int) -> Term:
        usage, measure = self.usage, self.builder.measure(term, offset)
        states = [] if usage.state else [x for x in self.scope.variables if x in measure.names]
        if measure.has_rate and not usage.rates:
            subject, suggestion = "`dt`", "write the derivative out"
        elif measure.has_imaginary and not usage.imaginary:
            subject = "the imaginary unit `i`"
            suggestion = "it is for eigenvalues and eigenvectors; or declare `parameters i`"
        elif states:
            subject = f"the state variable `{states[0]}`"
            suggestion = (
                "use parameters and numbers; a condition on states goes in `domain` or `on`"
            )
        elif measure.names and not usage.parameters:
            subject, suggestion = f"the parameter `{min(measure.names)}`", "use numbers"
        else:
            return term
        through = f" (`{name}` uses it)" if self.scope.is_let(name) else ""
        raise Mistake(
            offset, f"{subject} cannot appear in {usage.description}{through}", suggestion
        )

    def bracket(self, name: str, start: int, group: Node) -> Bracket:
        return Bracket(self.log, self.scope, name, start, group)

    def pieces_before(self, word: Node, group: Node) -> list[str]:
        """The `pieces` of a word that a bracket follows, and which may thus name a function."""
        try:
            return self.pieces(word, False)
        except Undeclared as undeclared:
            last = factors_of(word.text, self.scope.names)[-1]
            if last in self.scope:
                raise
            bracket = self.bracket(last, word.start, group)
            bracket.is_time()
            function = f"if `{last}` is a function, give its formula: `let {last}(u) = ...`"
            if bracket.looks_like_argument():
                advice = f"{function}; for a product, write `{bracket.product}`"
            else:
                advice = f"{undeclared.suggestion}; but {function}"
            raise Undeclared(word.start, word.text, advice) from None

    def check_no_product(self, function: Node) -> None:
        """`ln x` is unclear where `l` and `n` are declared."""
        if ways := self.scope.splittings(function.text):
            call = f"{function.text.lower()}(...)"
            raise ambiguous(function.start, function.text, call, "*".join(ways[0]) + "*...")

    def check_not_a_function(self, word: Node, group: Node) -> None:
        """Refuse `max(…)` and `aln(…)`, whatever letters are declared."""
        text = word.text
        if text in self.scope or text in CONSTANTS:
            return
        if FOREIGN_FUNCTIONS.fullmatch(text.lower()):
            raise _no_such_function(word)
        for name in sorted(BUILT_IN, key=len, reverse=True):
            before = text.removesuffix(name)
            ways = self.scope.splittings(before) if before not in ("", text) else []
            if ways and name not in self.scope:
                if FOREIGN_FUNCTIONS.fullmatch(ways[0][-1] + name):
                    readings = ("*".join([*ways[0], name]), "*".join(ways[0]) + name)
                    raise ambiguous(word.start, text, *(f"{way}(...)" for way in readings))
                message = f"`{text}` runs a factor and the function `{name}` together"
                raise Mistake(word.start, message, f"write `{'*'.join(ways[0])}*{name}(...)`")
        if len(group.entries) > 1 and not self.scope.splittings(text):
            raise _no_such_function(word)

    def check_is_multiplier(self, name: str, call: Node) -> None:
        """`x(a - y)` is a product, but `x(0)`, and `F(y)` after `let F = x^2`, look like values."""
        group = call.parts[-1]
        inside = abridged(self.text[group.start : group.end])
        product = f"for a product, write `{name}*{inside}`"
        if name in BUILT_IN:
            message = f"`{name}` is declared here, so it is not the function of that name"
            raise Mistake(call.start, message, f"rename it, or {product}")
        if self.scope.is_let(name) and (self.scope.varies(name) or len(group.entries) > 1):
            suggestion = f"{product}; for a function, declare `let {name}(u) = ...`"
            raise Mistake(call.start, f"`{name}` takes no arguments", suggestion)
        self._check_not_a_label(group)
        self.bracket(name, call.start, group).warn_if_suspect()

    def check_can_follow(self, before: Node, node: Node) -> None:
        """Refuse a number as a later factor: it is more often a lost superscript or a label."""
        head = node.parts[0] if node.kind == "power" else node
        if head.kind == "number":
            written = abridged(self.text[before.start : node.end])
            message = f"an operator is missing before the number in `{written}`"
            raise Mistake(node.start, message, "write `*` for a product or `^` for a power")
        if node.kind == "group":
            self._check_not_a_label(node)
        tail = re.search("[eE][0-9]*", before.text) if before.kind == "number" else None
        if tail and (tail[0] in self.scope or tail[0][0] in self.scope):
            spaced = f"{before.text[: tail.start()]}*{before.text[tail.start() :]}"
            raise ambiguous(before.start, before.text, f"{before.text}*...", f"{spaced}*...")

    def _check_not_a_label(self, group: Node) -> None:
        written = self.text[group.start : group.end]
        is_label = self.text[group.start - 1].isspace() and EQUATION_NUMBER.fullmatch(written)
        if is_label or [entry.kind for entry in group.entries] == ["number"]:
            raise Mistake(
                group.start,
                f"`{abridged(written)}` could be a factor, an argument or the equation's number",
                "write `*` before a factor; put an equation's number in a `#` comment",
            )


def _no_such_function(word: Node) -> Mistake:
    known = ", ".join(dict.fromkeys(FUNCTIONS.values()))
    suggestion = f"the functions are {known}; define others with `let`"
    return Mistake(word.start, f"there is no function `{word.text}`", suggestion)
