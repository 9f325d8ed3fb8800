"""Short ways to put a little text, or a hand-made plan, to the kernel."""

from fractions import Fraction
from functools import cache

import sympy
from sympy import Expr

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.moves import Move
from lvproof.kernel.algebra.nodes import Reader
from lvproof.kernel.algebra.refutation import is_true, refute
from lvproof.kernel.algebra.ring import Written
from lvproof.kernel.check import Plan, Theorem, certify
from lvproof.kernel.claims import Claim, Model
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula, negate, substitute
from lvproof.kernel.proving import Argument, Direct, Proved
from lvproof.kernel.refuting import Fails, Reason, Refuted
from lvproof.kernel.system import System, Vector
from lvproof.language import read_condition, read_expression, read_text
from lvproof.search.arithmetic.prover import Prover
from lvproof.search.clock import Clock


def claim_of(text: str) -> Claim:
    """The claim of a text's only block. A bar stands for the end of a line."""
    (block,) = read_text(text.replace(" | ", "\n"), "test.lv").blocks
    return block.claim


@cache
def plane() -> System:
    return System(claim_of("parameters a | x' = y | y' = a - x | claim c | bounded"))


def model() -> Model:
    return plane().claim.model


def formula(text: str) -> Formula:
    """Where a condition on a, x and y surely holds."""
    return plane().meaning.truth(read_condition(text, model())).sure


def expression(text: str) -> Expr:
    return plane().meaning.value(read_expression(text, model())).expression


def written(text: str) -> Written:
    """A polynomial, as moves hold it."""
    return quotient(text)[0]


def quotient(text: str) -> tuple[Written, Written]:
    ring = Branch.of(formula("a*x*y > 0")).ring
    value = Reader(ring).value(expression(text))
    return ring.write(value.top), ring.write(value.bottom)


def closes(text: str, *moves: Move) -> bool:
    """Whether the moves show that the condition has no solution."""
    try:
        refute(formula(text), moves)
    except Rejected:
        return False
    return True


def kernel_says(text: str, point: dict[str, Fraction], *, fix: bool) -> bool | None:
    """With `fix` the parameter gets its value before the text is read, as in a refutation."""
    values = {sympy.Symbol(name): sympy.Rational(value) for name, value in point.items()}
    parameter = sympy.Symbol("a")
    system = System(plane().claim, {parameter: values[parameter]} if fix else {})
    try:
        truth = system.meaning.truth(read_condition(text, model()))
        if is_true(substitute(truth.sure, values)):
            return True
        return False if is_true(substitute(negate(truth.possible), values)) else None
    except Rejected:
        return None


def vector(*values: object) -> Vector:
    return tuple(sympy.sympify(value, strict=True) for value in values)


def check(text: str, plan: Plan) -> Theorem:
    """Check a plan, with whatever lemmas search can find for it."""
    return certify(claim_of(text), plan, Prover(Clock(60)).lemma)[0]


def prove(text: str, *example: object, by: Argument | None = None) -> str:
    return check(text, Proved(vector(*example), by or Direct())).verdict


def disprove(text: str, reason: Reason, *parameters: object) -> str:
    return check(text, Refuted(vector(*parameters), reason)).verdict


def fails_at(*state: object) -> Fails:
    return Fails(vector(*state))
