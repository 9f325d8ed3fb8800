"""From the three equations alone, whatever their names and order, to the theorems of the paper."""

import pytest
import sympy

from lvproof.analysis.model.scope import system_of
from lvproof.analysis.output.summary import summary
from lvproof.analysis.survey import analyze
from lvproof.kernel import claims
from lvproof.kernel.formulas import FALSE, TRUE, substitute
from lvproof.kernel.functions import Ln
from lvproof.kernel.terms import Name
from lvproof.language import read_text
from lvproof.language.printer import print_statement

AS_PRINTED = """
parameters a, b, c, d, e, f, g > 0
x' = a*x - b*x*y
y' = -c*y + d*x*y - e*y*z
z' = -f*z + g*y*z
"""
DISGUISED = """
parameters k7, k6, k5, k4, k3, k2, k1 > 0
owl' = owl*(k7*vole - k6)
s' = s*(k1 - k2*vole)
vole' = vole*(k4*s - k5*owl - k3)
domain owl >= 0, s >= 0, vole >= 0
"""
SPELLINGS = {
    "as printed": (AS_PRINTED, "a b c d e f g", "x y z"),
    "disguised": (DISGUISED, "k1 k2 k3 k4 k5 k6 k7", "s vole owl"),
}


class Chain:
    def __init__(self, text, parameters, variables):
        self.section = read_text(text, "chain").sections[0]
        self.parameters, self.variables = sympy.symbols(parameters), sympy.symbols(variables)
        self.survey = analyze(self.section, timeout=200)

    def values(self, g):
        """ga is less than fb, equal to it, or more, as g is less than 4, equal to it, or more."""
        return dict(zip(self.parameters, map(sympy.Integer, (3, 2, 5, 7, 11, 6, g)), strict=True))

    def proved(self, g, *topics):
        questions = self.survey.proved(*topics, chart=self.survey.charts[0])
        return [q for q in questions if substitute(q.when, self.values(g)) == TRUE]


@pytest.fixture(scope="module", params=SPELLINGS)
def chain(request):
    return Chain(*SPELLINGS[request.param])


def test_the_one_threshold_is_ga_against_fb(chain):
    a, b, _, _, _, f, g = chain.parameters
    regimes = chain.survey.charts[0].regimes.cells
    assert len(regimes) == 3
    assert {factor for regime in regimes for factor in regime} <= {g * a - f * b, f * b - g * a}
    assert f"invasion of E2 by {chain.variables[2]}" in summary(chain.survey)


def test_the_equilibria_include_the_ray_on_the_threshold_only(chain):
    a, b, c, d, *_ = chain.parameters
    origin, boundary, ray = (site.rest for site in chain.survey.charts[0].sites)
    assert origin.point == (0, 0, 0)
    assert set(boundary.point) == {c / d, a / b, 0}
    assert ray.is_continuum
    assert [substitute(ray.when, chain.values(g)) != FALSE for g in (3, 4, 5)] == [
        False,
        True,
        False,
    ]
    assert chain.proved(4, "equilibria")


def test_the_two_functions_of_the_paper_fall_stay_and_rise(chain):
    (a, b, c, d, e, f, g), (x, y, z) = chain.parameters, chain.variables
    ln, meaning = Ln, system_of(chain.section).meaning
    surfaces, trap = a * ln(z) + f * ln(x), b * y - a * ln(y) + d * x - c * ln(x) + b * e * z / g
    for value, relation in ((3, "<"), (4, "="), (5, ">")):
        conditions = (
            q.statement.condition for q in chain.proved(value, "function") if q.name != "rate"
        )
        found = {meaning.value(c.terms[0].operand).expression: c.relations[0] for c in conditions}
        assert (found.get(surfaces), found.get(trap)) == (relation, relation)


def test_the_fate_of_the_top_predator(chain):
    top = chain.variables[2].name
    fates = {g: [question.statement for question in chain.proved(g, "fate")] for g in (3, 4, 5)}
    assert {f"limit {top} = 0", "asymptotically periodic"} <= set(map(print_statement, fates[3]))
    assert fates[4] == [claims.Behaviour("periodic")]
    assert {claims.Behaviour("unbounded"), claims.Limit(Name(top), "infinity")} <= set(fates[5])


def test_the_text_reads_back_as_the_blocks_that_were_proved(chain):
    def essence(block):
        return block.id, block.kind, block.line, block.claim, block.hints

    reread = read_text(chain.survey.text, "findings.lv")
    assert list(map(essence, reread.blocks)) == list(map(essence, chain.survey.source.blocks))
    assert {result.outcome.verdict for result in chain.survey.results} == {"proved"}
    assert [gap.what for gap in chain.survey.gaps] == ["the stability of E3"]
