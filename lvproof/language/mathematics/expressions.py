"""Gives the syntax of an expression its meaning as a `Term`.

Products may be written without `*`, so a piece of syntax yields a list of factors. Wherever
an operator could take one of those factors or several, the text is refused.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

from lvproof.kernel.terms import Binary, Call, Constant, Name, Negative, Number, Operator, Term
from lvproof.language.diagnostics import CommaMistake, Mistake, abridged, ambiguous, counted
from lvproof.language.mathematics.measures import read_number
from lvproof.language.mathematics.scope import FOREIGN_FUNCTIONS, FUNCTIONS
from lvproof.language.mathematics.words import WordReader
from lvproof.language.parsing.syntax import Node
from lvproof.language.printing.spelling import print_term


@dataclass(frozen=True)
class ExpressionReader(WordReader):
    def term(self, node: Node) -> Term:
        if node.kind == "sum":
            signs = cast(list[Operator], ["+", *node.symbols])
            terms = [self.term(part) for part in node.parts]
            return self.builder.sum(list(zip(signs, terms, strict=True)), node.start)
        if node.kind == "product":
            return self._product(node)
        if node.kind in ("group", "list"):
            entries = node.entries
            if len(entries) > 1:
                message = "expected one expression, not a list"
                raise CommaMistake(
                    entries[0].end,
                    message,
                    "write the operator that is meant; a number has no comma in it",
                )
            return self.term(entries[0])
        return self._multiplied(self._factors(node), node.start)

    def _multiplied(self, factors: Sequence[Term], offset: int) -> Term:
        product = factors[0]
        for factor in factors[1:]:
            product = self.builder.binary("*", product, factor, offset)
        return product

    def _product(self, node: Node) -> Term:
        top, symbol, bottom, *more = node.children
        if not more and symbol.text == "/" and top.text.isdigit() and bottom.text.isdigit():
            # Within every limit if its two numbers are, and a community has many thousands.
            return Binary("/", *(read_number(part.text, part.start) for part in (top, bottom)))
        operands = list(zip(["*", *node.symbols], node.parts, strict=True))
        product: Term | None = None
        while operands:
            operator, operand = operands.pop(0)
            if operands and operator == "*" and (rate := self._leibniz(operand, *operands[0])):
                factors = [rate]
                del operands[0]
            else:
                factors = self._factors(operand)
                if operands and self._ends_in_bare_function(operand):
                    raise self._unclear_argument(operand, factors, *operands[0])
            if product is None:
                product = self._multiplied(factors, operand.start)
                continue
            if operator == "/" and len(factors) > 1:
                raise self._unclear_divisor(node.start, operand, product, factors)
            for factor in factors:
                product = self.builder.binary(cast(Operator, operator), product, factor, node.start)
        return cast(Term, product)

    def _unclear_divisor(
        self, start: int, divisor: Node, top: Term, factors: list[Term]
    ) -> Mistake:
        """`a/bc`."""
        wide = Binary("/", top, self._multiplied(factors, start))
        quotient = Name(f"({print_term(Binary('/', top, factors[0]))})")  # Brackets for stress.
        narrow = self._multiplied([quotient, *factors[1:]], start)
        text = self.text[start : divisor.end]
        return ambiguous(divisor.start, text, print_term(wide), print_term(narrow))

    def _leibniz(self, top: Node, operator: str, bottom: Node) -> Term | None:
        """`dV/dt`, where neither word has another meaning."""
        if operator == "/" and bottom.kind == "call" and bottom.parts[0].text == "dt":
            self._check_is_quotient(top, bottom)
        if (top.kind, operator, bottom.kind, bottom.text) != ("name", "/", "name", "dt"):
            return None
        is_clear = all(word not in self.scope for word in (top.text, "dt", "t"))
        if not is_clear or top.text[0] != "d" or top.text[1:] not in self.scope:
            return None
        return self.rate(self.name(top.text[1:], top.start), top.start)

    def _check_is_quotient(self, top: Node, rate: Node) -> None:
        """`d/dt(V)` is seldom meant as a parameter d over the derivative."""
        *_, word = top.leaves()
        is_differential = word.text[:1] == "d" and word.text[1:] in self.scope
        if word.text == "d" or (is_differential and word.text not in self.scope):
            written = self.text[rate.start : rate.end]
            derivative = written if word.text == "d" else f"dt({word.text[1:]})"
            text = self.text[word.start : rate.end]
            if "d" in self.scope and "dt" not in self.scope:
                raise ambiguous(word.start, text, derivative, f"{word.text}/({written})")

    def _factors(self, node: Node, *, is_base: bool = False) -> list[Term]:
        match node.kind:
            case "number":
                return [read_number(node.text, node.start)]
            case "name":
                return [self.name(piece, node.start) for piece in self.pieces(node, is_base)]
            case "group":
                is_euler = is_base and [entry.text for entry in node.entries] == ["e"]
                return (
                    self._factors(node.entries[0], is_base=True) if is_euler else [self.term(node)]
                )
            case "bars":
                return [self.builder.checked(Call("abs", self.term(node.parts[0])), node.start)]
            case "signed":
                first, *rest = self._factors(node.parts[0])
                if node.symbols == ["-"]:
                    first = self.builder.checked(Negative(first), node.start)
                return [first, *rest]
            case "power":
                return self._power(node)
            case "call" | "primed":
                return self._call(node)
            case "juxtaposition":
                return self._juxtaposition(node.parts)
        suggestion = "take out the comparison, or move it to a line such as `assume` or `on`"
        raise Mistake(node.start, "expected an expression, not a formula", suggestion)

    def _power(self, node: Node) -> list[Term]:
        base_node, exponent_node = node.parts
        *before, base = self._factors(base_node, is_base=True)
        exponent, *after = self._factors(self._without_time(base_node, exponent_node))
        if after:
            raise self._unclear_exponent(node.start, node.end, Binary("^", base, exponent), after)
        if exponent_node.kind == "signed" and exponent_node.symbols == ["+"]:
            written = abridged(self.text[node.start : node.end])
            message = (
                f"`{written}` is read as the power `{print_term(Binary('^', base, exponent))}`"
            )
            self.log.warn(node.start, message, "leave out the `+`; a label is written `k_plus`")
        return [*before, self.builder.binary("^", base, exponent, node.start)]

    def _raised_name(self, base: Node) -> str | None:
        """The `x` of `bx^2`."""
        if base.kind != "name" or self._function_word(base):
            return None
        last = self.pieces(base, True)[-1]
        return last if last in self.scope else None

    def _without_time(self, base: Node, exponent: Node) -> Node:
        """The `n` of `x^n(t)`, where the bracket can only belong to the base."""
        if exponent.kind == "signed":
            sign, operand = exponent.children
            return replace(exponent, children=(sign, self._without_time(base, operand)))
        name = self._raised_name(base) if exponent.kind == "call" else None
        if not name or not self.scope.varies(name):
            return exponent
        word, group = exponent.parts
        is_constant = word.text in self.scope and not self.scope.varies(word.text)
        if not is_constant or self.scope.lets.signatures.get(word.text):
            return exponent
        return word if self.bracket(name, base.start, group).is_time() else exponent

    def _is_time_after_power(self, before: Node, node: Node) -> bool:
        """Whether `node` is the `(t)` of `x^2(t)`."""
        if before.kind != "power" or node.kind != "group":
            return False
        base, exponent = before.parts
        name = self._raised_name(base)
        if not name:
            return False
        bracket = self.bracket(name, before.start, node)
        if not self.scope.t_is_time or not bracket.is_time():
            bracket.warn_if_suspect()
            return False
        power, written = self.text[before.start : before.end], self.text[before.start : node.end]
        if order := re.fullmatch(r"[{\s]*\((\d)\)[}\s]*", self.text[exponent.start : exponent.end]):
            readings = f"{name}^{order[1]}", name + "'" * int(order[1])
            raise ambiguous(before.start, written, *readings)
        if "t" in self.scope:
            message = (
                f"`{abridged(written)}` is read as `{abridged(power)}`, not as a product with `t`"
            )
            self.log.warn(before.start, message, "leave out the `(t)`, or write `*t`")
        return True

    def _unclear_exponent(self, start: int, end: int, power: Binary, after: list[Term]) -> Mistake:
        wide = Binary("^", power.left, self._multiplied([power.right, *after], start))
        narrow = self._multiplied([power, *after], start)
        return ambiguous(start, self.text[start:end], print_term(wide), print_term(narrow))

    def _call(self, node: Node) -> list[Term]:
        """A word before a bracket or a prime: a function, `x(t)`, or a product."""
        word, group = node.parts[0], node.parts[-1]
        if node.kind == "call" and self.scope.is_built_in(word.text):
            return [self._built_in(word, group)]
        if node.kind == "call":
            self.check_not_a_function(word, group)
        *pieces, last = (
            self.pieces(word, False) if group is word else self.pieces_before(word, group)
        )
        factors = [self.name(piece, word.start) for piece in pieces]
        if node.kind == "primed":
            factors.append(self.rate(self.name(last, word.start), word.start, len(node.symbols)))
        elif self.scope.is_let(last) and self.scope.lets.signatures[last]:
            return [*factors, self.let(last, [self.term(e) for e in group.entries], word.start)]
        else:
            factors.append(self.name(last, word.start))
        if group is word or self.bracket(last, word.start, group).is_time():
            return factors
        self.check_is_multiplier(last, node)
        return [*factors, self.term(group)]

    def _built_in(self, word: Node, group: Node) -> Term:
        name, entries = word.text.lower(), group.entries
        if word.text != name:
            self.check_no_product(word)
        wanted = 2 if name == "diff" else 1
        if len(entries) != wanted:
            message = f"`{name}` takes {counted(wanted, 'argument')}, not {len(entries)}"
            usage = "diff(EXPR, x)" if name == "diff" else f"{name}(EXPR)"
            raise CommaMistake(word.start, message, f"write `{usage}`")
        operand = self.term(entries[0])
        if name == "diff":
            return self.partial(operand, entries[1])
        if name == "dt":
            return self.rate(operand, word.start)
        return self.builder.checked(Call(FUNCTIONS[name], operand), word.start)

    def _function_word(self, node: Node) -> Node | None:
        """The `sin` of `sin x` or `sin^2 x`."""
        word = node.parts[0] if node.kind == "power" else node
        is_function = word.kind == "name" and word.text.lower() in FUNCTIONS
        return word if is_function and word.text not in self.scope else None

    def _starts_with_function(self, node: Node) -> bool:
        while node.kind in ("power", "call"):
            node = node.parts[0]
        return self._function_word(node) is not None

    def _juxtaposition(self, nodes: list[Node]) -> list[Term]:
        factors: list[Term] = []
        index = 0
        while index < len(nodes):
            node = nodes[index]
            if index and self._is_time_after_power(nodes[index - 1], node):
                index += 1
                continue
            if index:
                self.check_can_follow(nodes[index - 1], node)
            word = self._function_word(node)
            if word and index + 1 < len(nodes):
                new, width = [self._application(word, nodes[index:])], 2
            else:
                if node.kind == "name" and FOREIGN_FUNCTIONS.fullmatch(node.text.lower()):
                    self.check_not_a_function(node, node)
                new, width = self._factors(node), 1
            if index and isinstance(factors[-1], Binary):
                self._check_exponent_ends(nodes[index - 1], factors[-1], node, new)
            factors += new
            index += width
        return factors

    def _check_exponent_ends(
        self, before: Node, power: Binary, node: Node, new: list[Term]
    ) -> None:
        """`x^2y` and `x^n y` are products, but `e^2x` may be meant as exp(2x)."""
        exponent = before
        while exponent.kind in ("power", "signed"):
            exponent = exponent.parts[-1]
        if before.kind != "power" or exponent.kind in ("group", "bars"):
            return
        if power.left == Constant("e"):
            is_clear = before.end < node.start and self._starts_with_function(node)
        else:
            is_monomial = exponent.kind == "number" and not isinstance(power.left, Number)
            is_clear = is_monomial or before.end < node.start
        if not is_clear:
            raise self._unclear_exponent(before.start, node.end, power, new)

    def _application(self, word: Node, nodes: list[Node]) -> Term:
        """A function without brackets, at the head of `nodes`. It takes a single factor."""
        head, argument, *rest = nodes[:3]
        self.check_no_product(word)
        function, factors = FUNCTIONS[word.text.lower()], self._factors(argument)
        end = argument.end
        is_open = argument.kind not in ("group", "bars")
        if is_open and rest and not self._starts_with_function(rest[0]):
            factors, end = factors + self._factors(rest[0]), rest[0].end
        first = factors[0]
        wide: Term = Call(function, self._multiplied(factors, word.start))
        if len(factors) > 1:
            narrow = self._multiplied([Call(function, first), *factors[1:]], word.start)
        elif argument.kind == "power" and isinstance(first, Binary):
            narrow = Binary("^", Call(function, first.left), first.right)
        elif head is word:
            return self.builder.checked(wide, word.start)
        else:
            exponent = self.term(head.parts[1])
            if not isinstance(exponent, Number) or exponent.value.denominator != 1:
                message = f"`{self.text[head.start : head.end]}` could be a power or an inverse"
                raise Mistake(head.start, message, f"for a power, write `{function}(x)^(...)`")
            return self.builder.binary("^", wide, exponent, word.start)
        text = self.text[word.start : end]
        raise ambiguous(word.start, text, print_term(wide), print_term(narrow))

    def _ends_in_bare_function(self, node: Node) -> bool:
        while node.kind == "signed":
            node = node.parts[0]
        if node.kind != "juxtaposition" or node.parts[-1].kind in ("group", "bars"):
            return False
        return self._function_word(node.parts[-2]) is not None

    def _unclear_argument(
        self, node: Node, factors: list[Term], operator: str, following: Node
    ) -> Mistake:
        """`ln x/y`."""
        call = factors[-1]
        while isinstance(call, Negative | Binary):
            call = call.operand if isinstance(call, Negative) else call.left
        call, other = cast(Call, call), self.term(following)
        wide = Call(call.function, Binary(cast(Operator, operator), call.operand, other))
        narrow = Binary(cast(Operator, operator), call, other)
        text = self.text[node.start : following.end]
        return ambiguous(node.start, text, print_term(wide), print_term(narrow))
