"""Tells what a bracket after a name is: the `(t)` of `x(t)`, a delay, or a factor."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from lvproof.language.diagnostics import Log, Mistake, abridged, ambiguous
from lvproof.language.mathematics.scope import Scope
from lvproof.language.parsing.syntax import Node

# `t`; `t - d` or `2t`; `1 - t`.
Shape = Literal["now", "shifted", "in a sum"]


@dataclass(frozen=True)
class Bracket:
    """`group` stands after `name`, which begins at `start` or is the end of a word there."""

    log: Log
    scope: Scope
    name: str
    start: int
    group: Node

    @property
    def inside(self) -> str:
        return abridged(self.log.text[self.group.start + 1 : self.group.end - 1].strip())

    @property
    def call(self) -> str:
        return f"{self.name}({self.inside})"

    @property
    def product(self) -> str:
        is_bare = self.group.entries[0].kind == "name"
        return f"{self.name}*" + (self.inside if is_bare else f"({self.inside})")

    def is_time(self) -> bool:
        """Whether this only says that the name varies. Refuses what has no such reading."""
        shape = self._shape("t")
        if shape is None or self.name == "t":
            return False
        if not self.scope.t_is_time:
            if shape == "now" and self.name in self.scope.variables:
                raise ambiguous(self.group.start, self.call, self.name, self.product)
            return False
        if shape == "in a sum":
            return False
        if not self.scope.varies(self.name):
            raise self._unknown_function_of_time()
        if shape == "shifted":
            message = (
                f"`{self.call}` is `{self.name}` at another time, and delays are not supported"
            )
            suggestion = f"only if a product is meant, write `{self.product}`"
            raise Mistake(self.start, message, suggestion)
        return True

    def _unknown_function_of_time(self) -> Mistake:
        message = f"`{self.call}` is a function of time, and nothing says which"
        clock = "" if "t" in self.scope else " and `t' = 1`"
        suggestion = (
            f"give its equation, `{self.name}' = ...`, or its formula, with "
            f"`let {self.name}(u) = ...`{clock}; if it is a constant, write `{self.name}` alone"
        )
        return Mistake(self.start, message, suggestion)

    def looks_like_argument(self) -> bool:
        """A product has no need of the brackets in `g(x)` or `f(x/K)`."""
        entry = self.group.entries[0]
        symbols = {leaf.text for leaf in entry.leaves() if leaf.kind == "symbol"}
        return entry.kind != "sum" and "'" not in symbols and self._mentions_state(entry)

    def warn_if_suspect(self) -> None:
        """For a bracket that is read as a factor."""
        shapes = {self._shape(time) for time in ("t", *self.scope.clocks) if time != self.name}
        if "shifted" in shapes or ("in a sum" in shapes and self.scope.varies(self.name)):
            other, remedy = "a value at another time", "delays are not supported"
        elif "now" in shapes or self.looks_like_argument():
            other, remedy = "a function", f"for a function, write `let {self.name}(u) = ...`"
        else:
            return
        message = f"`{self.call}` is ambiguous, and is read as `{self.product}`, not as {other}"
        self.log.warn(self.start, message, f"write `{self.product}` if that is meant; {remedy}")

    def _shape(self, time: str) -> Shape | None:
        entry, *others = self.group.entries
        if others:
            return None
        if entry.kind != "sum":
            if (entry.kind, entry.text) == ("name", time):
                return "now"
            return "shifted" if self._has_factor(entry, time) else None
        signs = ["-" if entry.parts[0].symbols[:1] == ["-"] else "+", *entry.symbols]
        added = [part for sign, part in zip(signs, entry.parts, strict=True) if sign == "+"]
        if added and (added[0].kind, added[0].text) == ("name", time):
            return "shifted"
        rest = [part for part in entry.parts if not self._has_factor(part, time)]
        is_plain = len(rest) < len(entry.parts) and not any(map(self._mentions_state, rest))
        return "in a sum" if is_plain else None

    def _has_factor(self, node: Node, time: str) -> bool:
        if node.kind in ("product", "juxtaposition", "signed"):
            return any(self._has_factor(part, time) for part in node.parts)
        return node.kind == "name" and time in self._names(node.text, time)

    def _mentions_state(self, node: Node) -> bool:
        words = (leaf.text for leaf in node.leaves() if leaf.kind == "name")
        return any(self.scope.varies(name) for word in words for name in self._names(word))

    def _names(self, word: str, *extra: str) -> list[str]:
        if word in self.scope:
            return [word]
        return next(iter(self.scope.splittings(word, extra)), [])
