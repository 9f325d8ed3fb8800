"""A cited theorem is taken only where its hypotheses are shown."""

import pytest
import sympy

from lvproof.kernel.check import certify, replay
from lvproof.kernel.citing import Citation, Instance
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.bounds import Dominated
from lvproof.kernel.flows.earlier import Cite
from lvproof.kernel.flows.limits import Impossible
from lvproof.kernel.flows.nearby import Approach
from lvproof.kernel.flows.stability import Known
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import compare
from lvproof.kernel.proving import AtEquilibrium, Direct, Follow, Proved, hypotheses
from lvproof.kernel.refuting import Misbehaves, Refuted
from lvproof.kernel.system import System
from lvproof.kernel.tallies import Recounted
from lvproof.language import read_text
from lvproof.search.arithmetic.points import points
from lvproof.search.arithmetic.prover import Prover
from lvproof.search.clock import Clock
from lvproof.search.decide import decide

x, k, x_0 = sympy.symbols("x k x_0")
IT = Citation("it")
CITE, KNOWN = Follow((Cite(IT),)), AtEquilibrium(Known(IT, Approach()))
FEWEST, MOST = Recounted(least=IT), Recounted(most=IT)
LINEAR, LOGISTIC = "parameters a; x' = a*x", "x' = x*(1 - x)"


def blocks(model, lemma, claim):
    return read_text(
        f"{model}; lemma it; {lemma}; claim c; {claim}".replace("; ", "\n"), "t.lv"
    ).blocks


def citing(model, lemma, claim, argument, citation=IT):
    first, second = blocks(model, lemma, claim)
    theorem = replay(first.claim, decide(first.claim, seconds=120).certificate)
    system, prover = System(second.claim), Prover(Clock(600))
    if len(citation.values) == len(first.claim.parameters) and x_0 not in citation.values:
        prover.truths = (Instance(first.claim, citation, system).truth,)
    names = system.parameters + system.variables
    example = next(points(hypotheses(system).sure, names, prover))
    plan = Proved(tuple(example[name] for name in names), argument)
    return certify(second.claim, plan, prover.lemma, cites=[citation], earlier={"it": theorem})[0]


@pytest.mark.parametrize(
    ("model", "lemma", "claim", "argument"),
    [
        (LINEAR, "assume a < 0; limit x = 0", "assume a < -1; on x > 0; limit x = 0", CITE),
        (
            LINEAR,
            "assume a > 0; on x > 0; limit x = infinity",
            "assume a = 1; on x > 1; limit x = infinity",
            CITE,
        ),
        (LINEAR, "invariant x > 0", "on x > 1; always x >= 0", CITE),
        (LINEAR, "assume a <= 0; bounded", "assume a = 0; bounded", CITE),
        (LINEAR, "assume a = 0; periodic", "assume a = 0; on x > 0; periodic", CITE),
        (LINEAR, "assume a > 0; on x > 0; unbounded", "assume a > 0; on x > 1; unbounded", CITE),
        (LINEAR, "no cycles", "on x > 0; no cycles", Follow((Cite(IT), Impossible("limit")))),
        (LINEAR, "at most 0 cycles", "no cycles", Follow((Cite(IT), Impossible("limit")))),
        (LOGISTIC, "on x > 0; exactly 1 equilibrium", "at least 1 equilibrium", FEWEST),
        (LOGISTIC, "exactly 2 equilibria", "on x > 0; at most 2 equilibria", MOST),
        (LOGISTIC, "on x > 0; converges", "on x > 1; bounded", CITE),
        (LINEAR, "assume a < 0; globally stable (0)", "assume a < 0; limit x = 0", CITE),
        (LINEAR, "assume a < 0; globally stable (0)", "assume a < 0; on x >= 0; stable (0)", KNOWN),
        (LINEAR, "assume a > 0; on x > 0; unstable (0)", "assume a > 0; unstable (0)", KNOWN),
    ],
)
def test_a_theorem_serves_within_its_hypotheses(model, lemma, claim, argument):
    assert citing(model, lemma, claim, argument).verdict == "proved"


MISUSES = {
    "a count in a larger region": (
        LOGISTIC,
        "exactly 2 equilibria",
        "on x > 0; at least 2 equilibria",
        FEWEST,
    ),
    "a count in a smaller one": (
        LOGISTIC,
        "on x > 0; exactly 1 equilibrium",
        "at most 1 equilibrium",
        MOST,
    ),
    "a count for other parameters": (
        LINEAR,
        "assume a > 0; at most 1 equilibrium",
        "at most 1 equilibrium",
        MOST,
    ),
    "a count of other things": (LOGISTIC, "at most 0 cycles", "at most 0 equilibria", MOST),
    "a lower bound as an upper": (
        LOGISTIC,
        "at least 1 equilibrium",
        "at most 1 equilibrium",
        MOST,
    ),
    "an upper bound as a lower": (
        LOGISTIC,
        "at most 3 equilibria",
        "at least 3 equilibria",
        FEWEST,
    ),
    "a count that allows a cycle": (
        "x' = x - y - x*(x^2 + y^2); y' = x + y - y*(x^2 + y^2)",
        "at most 1 cycle",
        "no cycles",
        Follow((Cite(IT), Impossible("limit"))),
    ),
    "a count of equilibria": (
        "x' = -y; y' = x; domain x^2 + y^2 > 0",
        "at most 0 equilibria",
        "no cycles",
        Follow((Cite(IT), Impossible("limit"))),
    ),
    "persistence from other starts": (LOGISTIC, "on x > 0; persistent x", "converges", CITE),
    "eventually is not always": (
        LOGISTIC,
        "on x > 0; eventually x < 2",
        "on x > 0; always x < 2",
        CITE,
    ),
    "other assumptions": (LINEAR, "assume a < 0; bounded", "bounded", CITE),
    "other assumptions, pointwise": (
        LINEAR,
        "assume a < 0; holds a*x^2 <= 0",
        "holds a*x^2 <= 0",
        Direct(),
    ),
    "other assumptions, at a point": (LINEAR, "assume a < 0; stable (0)", "stable (0)", KNOWN),
    "another region": (LOGISTIC, "on x > 0; limit x = 1", "on x >= 0; limit x = 1", CITE),
    "another region, pointwise": (
        LOGISTIC,
        "on x > 1; holds dt(x) < 0",
        "holds dt(x) < 0",
        Direct(),
    ),
    "another region, of equilibria": (
        LOGISTIC,
        "on x > 0; equilibria (1)",
        "holds dt(x) = 0 -> x = 1",
        Direct(),
    ),
    "a larger region for stability": ("x' = x^2", "on x <= 0; stable (0)", "stable (0)", KNOWN),
    "a smaller one for instability": ("x' = x^2", "unstable (0)", "on x <= 0; unstable (0)", KNOWN),
    "a region far from the point": ("x' = -x", "stable (0)", "on x > 1; stable (0)", KNOWN),
    "another point": (LOGISTIC, "stable (1)", "stable (0)", KNOWN),
    "a weaker conclusion": ("x' = 0", "stable (0)", "asymptotically stable (0)", KNOWN),
    "a start outside the invariant": ("x' = 1", "invariant x > 0", "always x > 0", CITE),
    "a later start": (
        "x' = 1",
        "invariant x > 0",
        "on x = 0; always x > 0",
        Follow((Later(compare(x, ">"), 1), Cite(IT))),
    ),
    "the first start, later": (
        "x' = 1",
        "on x = 0; always x >= 0",
        "on x = 0; bounded",
        Follow((Later(compare(x, ">"), 1), Cite(IT))),
    ),
    "a while": ("x' = 1", "on x = 0; while x < 1; always x < 2", "on x = 0; always x < 2", CITE),
    "a refuted block": ("x' = x", "bounded", "bounded", CITE),
    "a cycle outside the region": (
        "x' = -y; y' = x",
        "on x > 0; no cycles",
        "no cycles",
        Follow((Cite(IT), Impossible("limit"))),
    ),
    "a piece of a solution": (
        "x' = 1",
        "unbounded",
        "on x = 0; while 0 <= x <= 1; always x = 0",
        Follow((Dominated(x, (), sympy.S.One), Dominated(-x, (), sympy.S.Zero), Cite(IT))),
    ),
}


@pytest.mark.parametrize("name", MISUSES)
def test_a_false_statement_stays_unproved(name):
    with pytest.raises(Rejected):
        citing(*MISUSES[name])
    first, second = blocks(*MISUSES[name][:3])
    earlier = {"it": replay(first.claim, decide(first.claim, seconds=120).certificate)}
    assert decide(second.claim, seconds=10, earlier=earlier, refute=False).verdict != "proved"


OWN = "x' = -x", "parameters k > 0; invariant x < k"


def test_a_blocks_own_parameter_takes_a_value_that_meets_its_assumptions():
    two = Citation("it", (sympy.Integer(2),))
    assert citing(*OWN, "invariant x < 2", Follow((Cite(two),)), two).verdict == "proved"


@pytest.mark.parametrize("values", [(), (k,), (x,), (x_0,), (-sympy.S.One,)])
def test_a_blocks_own_parameter_is_not_the_citing_blocks(values):
    citation = Citation("it", values)
    with pytest.raises(Rejected):
        citing(*OWN, "parameters k; invariant x < k", Follow((Cite(citation),)), citation)


def test_a_missing_theorem_or_one_of_another_model_is_rejected():
    lemma, _ = blocks("x' = -x", "bounded", "bounded")
    _, claim = blocks("x' = x", "bounded", "bounded")
    theorem = replay(lemma.claim, decide(lemma.claim, seconds=120).certificate)
    plan, oracle = Proved((sympy.S.One,), CITE), Prover(Clock(600)).lemma
    for cites, earlier in [([IT], {}), ([], {"it": theorem}), ([IT], {"it": theorem})]:
        with pytest.raises(Rejected):
            certify(claim.claim, plan, oracle, cites=cites, earlier=earlier)


def test_a_refutation_cites_nothing():
    lemma, claim = blocks("x' = -x", "bounded", "unbounded")
    earlier = {"it": replay(lemma.claim, decide(lemma.claim, seconds=120).certificate)}
    plan = Refuted((), Misbehaves((sympy.S.One,), (Cite(IT),)))
    with pytest.raises(Rejected, match="cannot rest"):
        certify(claim.claim, plan, Prover(Clock(600)).lemma, cites=[IT], earlier=earlier)
