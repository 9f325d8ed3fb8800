"""Proofs in ball arithmetic: the type of an enclosed equilibrium, and a count by bisection."""

from __future__ import annotations

from lvproof.exposition.wording.phrases import say, sentence, series
from lvproof.kernel import claims
from lvproof.kernel.formulas import both, compare
from lvproof.kernel.isolation import Isolated
from lvproof.kernel.scanning import Scanned
from lvproof.kernel.system import System, dot
from lvproof.language.sentences import Sentence


def isolated(system: System, rule: Isolated) -> list[Sentence]:
    said = [
        sentence(
            "In interval arithmetic, Krawczyk's operator maps the box into its interior. So the "
            "equations have exactly one solution in the box, and it gives an equilibrium.",
            by="Krawczyk",
        )
    ]
    if rule.totals:
        totals = series(say("{}", dot(row, system.variables)) for row in rule.totals)
        verb = (
            "is conserved, which gives"
            if len(rule.totals) == 1
            else "are conserved, and each gives"
        )
        said.append(sentence("Now {} {} one eigenvalue 0.", totals, verb))
    statement = system.claim.statement
    changes = statement.unstable if isinstance(statement, claims.Manifolds) else 0
    text = (
        "For the {}eigenvalues, the first column of Routh's array, enclosed in the same "
        "arithmetic, has no zero and {}."
    )
    turns = {0: "no change", 1: "one change"}.get(changes, f"{changes} changes") + " of sign"
    return [*said, sentence(text, "other " * bool(rule.totals), turns, by="Routh–Hurwitz")]


def scanned(system: System, rule: Scanned) -> list[Sentence]:
    x = rule.curve.variable(system)
    between = both(compare(x, ">=", rule.lower), compare(x, "<=", rule.upper))
    count = len(rule.brackets(x))
    return [
        sentence(
            "By exact computation, the equilibria in the region correspond one to one to the "
            "solutions of {} with {}.",
            compare(rule.curve.function, "="),
            between,
            by="computation",
        ),
        sentence(
            "Bisection in interval arithmetic cuts this range into pieces, on each of which the "
            "left side is strictly monotone or has no zero."
        ),
        sentence(f"It changes sign across {count or 'none'} of them."),
    ]
