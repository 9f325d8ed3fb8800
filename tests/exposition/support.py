"""Explained proofs of small files, and the kernel's word on what they assert."""

from functools import cache

from lvproof.kernel.context import Context
from lvproof.kernel.system import System
from lvproof.language import read_text
from lvproof.language.printing.symbolic import print_formula, print_step
from lvproof.search.lemmas import patient_oracle
from lvproof.verification import verify_sources


@cache
def results_of(text):
    found = verify_sources([read_text(text, "sample.lv")], timeout=120, jobs=1, explain=True)
    return {result.block.id: result for result in found}


def told(text, name=None):
    """The proof of the named block, or of the last, as plain text."""
    results = results_of(text)
    return " ".join(map(print_step, results[name or list(results)[-1]].outcome.derivation))


def unproved(block, outcome):
    """The asserted formulas that the kernel does not accept from the hypotheses held with them."""
    context = Context(patient_oracle(System(block.claim), 600))
    return [
        f"{block.id}: {print_formula(assertion.formula)[:200]} in: {print_step(said)[:200]}"
        for said in outcome.derivation
        for assertion in said.asserts
        if not context.knows(*assertion)
    ]
