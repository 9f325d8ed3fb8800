"""A claim in words and mathematics, from its own terms."""

from __future__ import annotations

from lvproof.kernel import claims
from lvproof.kernel.claims import Claim
from lvproof.kernel.pointwise import ranges_over_region
from lvproof.kernel.terms import Comparison, Conjunction
from lvproof.report import prose
from lvproof.report.document import Text
from lvproof.report.notation import boxes
from lvproof.report.notation.names import Names
from lvproof.report.notation.written import written
from lvproof.report.prose import fill, formula, joined, series

_BEHAVIOURS = {
    "bounded": "every solution{} is bounded",
    "unbounded": "every solution{} is unbounded",
    "periodic": "every solution{} is periodic or constant",
    "asymptotically periodic": (
        "every solution{} is bounded, and its ω-limit set is one periodic orbit or one equilibrium"
    ),
}


def statement(claim: Claim, names: Names) -> Text:
    """The hypotheses beyond the model's own, and the conclusion."""
    given = []
    if claim.parameters:
        symbols = series([formula(names[name]) for name in claim.parameters])
        noun = "a real constant" if len(claim.parameters) == 1 else "real constants"
        given.append(fill(f"Let {{}} be {noun}.", symbols))
    if claim.assumptions:
        given.append(fill("Suppose that {}.", prose.conditions(claim.assumptions, names)))
    said = fill("{}.", conclusion(claim, names))
    return joined([*given, fill("Then {}", said) if given else capitalised(said)], " ")


def capitalised(text: Text) -> Text:
    first, *rest = text
    return (first[:1].upper() + first[1:], *rest) if isinstance(first, str) else text


def conclusion(claim: Claim, names: Names) -> Text:
    """A clause that begins with a word, and names the region where that matters."""
    matters = ranges_over_region(claim.statement) and claim.region
    region = prose.conditions(claim.region, names) if matters else ()
    domain = " of the domain" if claim.model.domain else ""
    states = fill(f"{domain} with {{}}", region) if region else fill(domain)
    starts = fill(" that starts with {}", region) if region else ()
    match claim.statement:
        case claims.Holds(condition):
            is_plain = isinstance(condition, Comparison | Conjunction)
            text = "at every state{} we have {}" if is_plain else "at every state{} this holds: {}"
            return fill(text, states, prose.conditions([condition], names))
        case claims.Equilibria(families):
            return _equilibria(families, states, names)
        case claims.Jacobian(point, rows):
            matrix = formula(boxes.Grid(tuple(tuple(written(e, names) for e in r) for r in rows)))
            place = fill("every state{}", states) if point is None else prose.point(point, names)
            return fill("the Jacobian at {} is {}", place, matrix)
        case claims.Stability(kind, point):
            return _stability(kind, prose.point(point, names), states, starts)
        case claims.Always(condition):
            kept = prose.conditions([condition], names)
            return fill("every solution{} satisfies {} {}", starts, kept, _duration(claim, names))
        case claims.Invariant(condition):
            kept = prose.conditions([condition], names)
            among = fill(" for solutions that start with {}", region) if region else ()
            until = fill(", {}", _duration(claim, names)) if claim.constraint else ()
            text = "the set where {} is forward invariant{}{}"
            return fill(text, kept, among, until)
        case claims.Limit(expression, value):
            ends = {"infinity": boxes.INFINITY, "-infinity": boxes.negative(boxes.INFINITY)}
            end = ends[value] if isinstance(value, str) else written(value, names)
            tends = formula(boxes.chain([written(expression, names), end], [r"\to"]))
            return fill("every solution{} exists for all future time, and {}", starts, tends)
        case claims.Behaviour("no cycles"):
            within = fill(" lies wholly among the states{}", states) if region else ()
            within = within or (" lies wholly in the domain" if domain else " exists",)
            return fill("no non-constant periodic orbit{}", within)
        case claims.Behaviour(kind):
            return fill(_BEHAVIOURS[kind], starts)
        case claims.Eventually(condition):
            text = "every solution{} exists for all future time, and from some time on satisfies {}"
            return fill(text, starts, prose.conditions([condition], names))
        case claims.Persistent(expressions):
            text = (
                "every solution{} exists for all future time, and from some time on keeps {} above "
                "a positive bound that does not depend on the start"
            )
            return fill(text, starts, series([prose.term(term, names) for term in expressions]))
        case claims.Count(relation, count, things):
            what = {"equilibria": "equilibrium", "cycles": "non-constant periodic orbit"}[things]
            what = what if count == 1 else "equilibria" if things == "equilibria" else f"{what}s"
            region = prose.conditions((*claim.model.domain, *claim.region), names)
            verb = "is" if count == 1 else "are"
            within = fill(" in the set where {}", region) if region else ()
            return fill(f"there {verb} {relation} {count} {what}{{}}", within)
        case claims.Convergent():
            return fill("every solution{} tends to an equilibrium", starts)
        case claims.Bifurcation() as said:
            within = prose.conditions((*claim.model.domain, *claim.region), names)
            return _bifurcation(said, within, names)
    return _at_a_point(claim.statement, names)


def _bifurcation(said: claims.Bifurcation, region: Text, names: Names) -> Text:
    kind = " ".join(filter(None, [said.direction, "Hopf" if said.kind == "hopf" else said.kind]))
    has_side = said.direction in ("forward", "backward") and region
    return fill(
        f"as {{}} varies, the equilibrium {{}} undergoes a {kind} bifurcation{{}}",
        formula(names[said.parameter]),
        prose.point(said.point, names),
        fill(" into the states with {}", region) if has_side else (),
    )


def _duration(claim: Claim, names: Names) -> Text:
    if not claim.constraint:
        return ("for as long as it exists",)
    return fill("at each time up to which {} has held", prose.conditions(claim.constraint, names))


def _stability(kind: str, point: Text, states: Text, starts: Text) -> Text:
    if kind == "globally stable":
        text = (
            "the equilibrium {} is globally stable: it is stable, and every solution{} tends to it"
        )
        among = fill(", counting only initial states{}", states) if starts else ()
        return fill(text + "{}", point, (), among)
    among = fill(" for initial states{}", states) if starts else ()
    return fill(f"the equilibrium {{}} is {kind}{{}}", point, among)


def _equilibria(families: tuple[claims.Family, ...], states: Text, names: Names) -> Text:
    if not families:
        return fill("no state{} is an equilibrium", states)
    entries = []
    for family in families:
        entry = prose.point(family.point, names)
        if family.indices:
            indices = series([formula(names[index]) for index in family.indices])
            entry = fill("{} for all {}", entry, indices)
        if family.condition is not None:
            template = "{} such that {}" if family.indices else "{} if {}"
            entry = fill(template, entry, prose.conditions([family.condition], names))
        entries.append(entry)
    plain = all(not family.indices and family.condition is None for family in families)
    listed = (
        series(entries) if plain else joined([joined(entries[:-1], "; "), entries[-1]], "; and ")
    )
    among = fill(" among the states{}", states) if states else ()
    among = (" in the domain",) if states == (" of the domain",) else among
    if plain and len(entries) == 1:
        return fill("the only equilibrium{} is {}", among, listed)
    return fill("the equilibria{} are exactly {}", among, listed)


def _at_a_point(said: claims.Statement, names: Names) -> Text:
    match said:
        case claims.Equilibrium(point):
            return fill("the point {} is an equilibrium", prose.point(point, names))
        case claims.Eigenvalues(point, values):
            listed = series([prose.term(value, names) for value in values])
            noun = "eigenvalue {}" if len(values) == 1 else "eigenvalues {}"
            return fill("the Jacobian at {} has the " + noun, prose.point(point, names), listed)
        case claims.Eigenvector(point, value, vector):
            text = "the Jacobian at {} has the eigenvalue {} with the eigenvector {}"
            parts = prose.point(point, names), prose.term(value, names), prose.point(vector, names)
            return fill(text, *parts)
        case claims.Manifolds(point, stable, unstable, center):
            counts = _eigenvalue_counts(stable, unstable, center)
            return fill(f"at the equilibrium {{}} there {counts}", prose.point(point, names))
        case claims.ReproductionNumber(point, value, infections):
            rates = [
                fill("{} in {}", prose.term(rate, names), formula(names[variable]))
                for variable, rate in infections
            ]
            text = "with the new infections {}, the reproduction number at {} is {}"
            return fill(text, series(rates), prose.point(point, names), prose.term(value, names))
        case claims.Saddle(point):
            return fill("the equilibrium {} is a hyperbolic saddle", prose.point(point, names))
        case claims.Center(point):
            text = "the equilibrium {} is a centre: all other orbits near it are periodic"
            return fill(text, prose.point(point, names))
    raise TypeError(f"{type(said).__name__} is not a statement about one point")


def _eigenvalue_counts(stable: int, unstable: int, center: int) -> str:
    """Such as "is 1 eigenvalue with negative real part and 2 with zero real part"."""
    counts = {"negative": stable, "positive": unstable, "zero": center}
    (sign, first), *rest = [(s, n) for s, n in counts.items() if n] or [("zero", 0)]
    parts = [
        f"{'is 1 eigenvalue' if first == 1 else f'are {first} eigenvalues'} with {sign} real part"
    ]
    parts += [f"{count} with {sign} real part" for sign, count in rest]
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
