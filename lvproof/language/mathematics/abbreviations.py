"""The `let`s of a model, and how a use of one is expanded."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from lvproof.kernel.terms import (
    Abbreviation,
    Binary,
    Constant,
    Name,
    Number,
    Partial,
    Rate,
    Term,
)
from lvproof.language.diagnostics import AlreadyReported, Mistake
from lvproof.language.mathematics.measures import Builder
from lvproof.language.source import Definition
from lvproof.language.trees import subterms


class NotYetRead(Exception):  # noqa: N818
    """The `let` called `name` has to be read before the one that uses it."""

    def __init__(self, name: str, offset: int) -> None:
        super().__init__(name)
        self.name, self.offset = name, offset


class Abbreviations:
    """`signatures` has every declared `let`; `definitions` has those read so far."""

    def __init__(
        self, variables: Collection[str], builder: Builder, known: Iterable[Definition] = ()
    ) -> None:
        self.variables, self.builder = variables, builder
        self.definitions = {definition.name: definition for definition in known}
        self.signatures = {name: known.arguments for name, known in self.definitions.items()}
        self.broken: set[str] = set()

    def use(self, name: str, arguments: Sequence[Term], offset: int) -> Term:
        if name in self.broken:
            raise AlreadyReported
        if name not in self.definitions:
            raise NotYetRead(name, offset)
        definition = self.definitions[name]
        values = dict(zip(definition.arguments, arguments, strict=True))
        body = definition.body
        if any(value != Name(argument) for argument, value in values.items()):
            body = self._substitute(body, values, name, offset)
        return self.builder.checked(Abbreviation(name, tuple(arguments), body), offset)

    def _substitute(self, term: Term, values: Mapping[str, Term], name: str, offset: int) -> Term:
        self.builder.count_expansion_step(offset)
        if isinstance(term, Name):
            return values.get(term.name, term)
        if isinstance(term, Number | Constant):
            return term
        if isinstance(term, Abbreviation):
            # Expanding afresh keeps the names in its own body from being captured.
            arguments = [self._substitute(part, values, name, offset) for part in term.arguments]
            return self.use(term.name, arguments, offset)
        if isinstance(term, Binary):
            left = self._substitute(term.left, values, name, offset)
            right = self._substitute(term.right, values, name, offset)
            return self.builder.binary(term.operator, left, right, offset)
        if isinstance(term, Rate):
            self._check_rate(values, name, offset)
        elif isinstance(term, Partial):
            term = replace(term, variable=self._variable_of(term, values, name, offset))
        operand = self._substitute(term.operand, values, name, offset)
        return self.builder.checked(replace(term, operand=operand), offset)

    def _check_rate(self, values: Mapping[str, Term], name: str, offset: int) -> None:
        if any(key in self.variables and value != Name(key) for key, value in values.items()):
            raise _order_matters(name, "dt", offset)

    def _variable_of(
        self, term: Partial, values: Mapping[str, Term], name: str, offset: int
    ) -> str:
        """The variable after substitution, if that commutes with differentiating."""
        old = term.variable
        new = values.get(old, Name(old))
        if not isinstance(new, Name):
            raise _order_matters(name, "diff", offset)
        inside = self.builder.measure(term.operand).names
        # In `let D(u) = diff(u, x)`, the argument can only be meant to go in first.
        others = [
            value
            for key, value in values.items()
            if key != old and key in inside and (old in inside or key in self.variables)
        ]
        clashes = any(new.name in self.builder.measure(value).names for value in others)
        if new.name != old and old in inside:
            fixed = self._fixed_names(term.operand, set(values), offset)
            clashes = clashes or old in fixed or new.name in fixed
        if clashes:
            raise _order_matters(name, "diff", offset)
        return new.name

    def _fixed_names(self, term: Term, arguments: Collection[str], offset: int) -> set[str]:
        """The model's names that the term uses, directly or through other `let`s."""
        self.builder.count_expansion_step(offset)
        if isinstance(term, Name):
            return set() if term.name in arguments else {term.name}
        found = set(self.variables) if isinstance(term, Rate) else set()
        parts = subterms(term)
        if isinstance(term, Abbreviation):
            definition, parts = self.definitions[term.name], term.arguments
            found = self._fixed_names(definition.body, definition.arguments, offset)
        for part in parts:
            found |= self._fixed_names(part, arguments, offset)
        return found


def _order_matters(name: str, operation: str, offset: int) -> Mistake:
    return Mistake(
        offset,
        f"this use of `{name}` is ambiguous: its arguments could go in before or after "
        f"its `{operation}` is taken",
        f"write the derivative out in `{name}`, or fix the point with `on x = ...`",
    )
