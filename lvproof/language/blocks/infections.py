"""Reads `infections` lines."""

from __future__ import annotations

from lvproof.kernel.claims import Infections
from lvproof.kernel.terms import Term
from lvproof.language.diagnostics import Mistake
from lvproof.language.mathematics.scope import Scope, Usage
from lvproof.language.parsing.context import Document, Item

RATE = Usage("a rate of new infections", state=True)


def read_infections(document: Document, items: list[Item], scope: Scope) -> Infections:
    """The entries of all the lines, as one list."""
    rates: dict[str, Term] = {}
    for item in items:
        with document.reading(item):
            for name, rate in (entry.parts for entry in item.node.parts):
                if name.text not in scope.variables:
                    suggestion = f"name one of {', '.join(scope.variables)}"
                    raise Mistake(name.start, f"`{name.text}` is not a state variable", suggestion)
                if name.text in rates:
                    message = f"`{name.text}` already has a rate of new infections"
                    raise Mistake(name.start, message, "give the sum of its rates, once")
                rates[name.text] = document.term(rate, scope, RATE)
    return tuple(rates.items())
