"""Chooses the argument for a record, by the kind of plan that the kernel checked."""

from __future__ import annotations

import sympy

from lvproof.exposition.algebra.pointwise import pointwise
from lvproof.exposition.algebra.solving import equilibria
from lvproof.exposition.algebra.spectra import counted, spectrum
from lvproof.exposition.algebra.thresholds import threshold
from lvproof.exposition.enclosures import scanned
from lvproof.exposition.fates import fate
from lvproof.exposition.flows.courses import course
from lvproof.exposition.flows.growth import is_linear
from lvproof.exposition.flows.line import phase_line
from lvproof.exposition.flows.scene import Scene
from lvproof.exposition.flows.stability import local
from lvproof.exposition.flows.statements import about_solutions, tends_to_the_point
from lvproof.exposition.setting import Setting
from lvproof.exposition.tallies import tally
from lvproof.exposition.wording.phrases import paragraph, sentence, series
from lvproof.kernel import claims
from lvproof.kernel.communities.rules import Diagonal, Faces
from lvproof.kernel.facts import Spectrum
from lvproof.kernel.flows.fates import Fate
from lvproof.kernel.flows.goals import AboutSolutions
from lvproof.kernel.flows.stability import Hurwitz, Lyapunov
from lvproof.kernel.pointwise import Pointwise
from lvproof.kernel.record import Step
from lvproof.kernel.scanning import Scanned
from lvproof.kernel.tallies import Tally
from lvproof.kernel.thresholds.rules import Criterion
from lvproof.language.sentences import Reference, Sentence


def proof(scene: Scene) -> list[Sentence]:
    setting, statement = scene.setting, scene.setting.system.claim.statement
    if isinstance(statement, Pointwise | claims.Equilibria) and (
        cited := _rested_on(setting, scene.step)
    ):
        return [
            sentence("This follows from {} by exact computation.", series(cited), by="computation")
        ]
    if isinstance(statement, Pointwise):
        return pointwise(setting, statement)
    if isinstance(statement, claims.Equilibria):
        return equilibria(setting, statement)
    if isinstance(statement, claims.Manifolds | claims.Saddle):
        said = spectrum(setting, setting.system.assumptions.possible, "counts")
        counts = {fact.counts for fact in scene.step.conclusions if isinstance(fact, Spectrum)}
        return [
            *said,
            *(sentence("So {}.", counted(found)) for found in counts if len(counts) == 1),
        ]
    if isinstance(scene.rule, Scanned):
        return scanned(setting.system, scene.rule)
    if isinstance(scene.rule, Tally):
        return tally(scene, setting.system.assumptions.possible)
    if isinstance(scene.rule, Criterion):
        return threshold(setting, scene.step, scene.rule)
    if isinstance(statement, Fate):
        return fate(scene, statement)
    if on_a_line := phase_line(setting):
        return on_a_line
    if isinstance(statement, AboutSolutions):
        return about_solutions(scene.parts()[0], statement)
    near, *everywhere = scene.parts()
    if not everywhere:
        return local(near, getattr(statement, "kind", "a centre"))
    if isinstance(near.rule, Hurwitz) and not near.rule.integrals and is_linear(setting):
        return [
            *local(near, "stable"),
            sentence("As the system is linear, it attracts every solution."),
        ]
    attraction = course(everywhere[0], tends_to_the_point)
    stable = local(near, "stable")
    return [*attraction, *(stable if isinstance(near.rule, Lyapunov) else paragraph(stable))]


def _rested_on(setting: Setting, step: Step) -> list[Reference]:
    """The cited theorems without which the algebra is not soon redone."""
    hard = [
        c
        for c in step.checks
        if c.lemma and not setting.follows(c.premises, c.goal, patiently=True)
    ]
    assumed = {part for check in hard if check.lemma for part in check.lemma.impossible}
    return [
        Reference(name)
        for name in setting.block.rests_on
        if name in setting.citable and setting.citable[name].truth in assumed
    ]


def community(step: Step, statement: claims.Statement) -> list[Sentence]:
    """For a community too large to write out."""
    if isinstance(step.rule, Faces):
        return [
            sentence("At an equilibrium each species is absent or has zero growth per head."),
            sentence(
                "For each set of species present that is a linear system, with one solution "
                "or none."
            ),
            sentence(
                "Solved exactly, these systems give just the listed states of the region.",
                by="computation",
            ),
        ]
    said = [
        sentence(
            "Each species is absent or has zero growth per head, so the field vanishes at "
            "the point."
        )
    ]
    if isinstance(step.rule, Diagonal):
        weights = tuple(map(sympy.Rational, step.rule.weights))
        text = (
            "Let D be diagonal with the entries {}, and A the matrix of interactions. Then DA "
            "plus its transpose is negative definite, by exact computation, and no absent "
            "species can invade."
        )
        return [
            *said,
            sentence(text, weights, by="computation"),
            sentence("So Goh's theorem applies.", by="Goh"),
        ]
    for fact in step.conclusions:
        if isinstance(fact, Spectrum):
            said.append(
                sentence(
                    "The eigenvalues are the growth rates per head of the absent species, "
                    "and those of the Jacobian's block on the others."
                )
            )
            said.append(
                sentence(
                    "By the Routh–Hurwitz count, in exact arithmetic, {}.",
                    counted(fact.counts),
                    by="Routh–Hurwitz",
                )
            )
    if isinstance(statement, claims.Stability):
        said.append(sentence("So the point is {}.", statement.kind, by="linearisation"))
    return said
