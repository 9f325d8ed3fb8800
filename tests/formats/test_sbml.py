import math
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from lvproof.formats import read_model
from lvproof.kernel.terms import Number
from lvproof.language import InputError, Section
from lvproof.language.printer import print_conditions
from lvproof.numerics.expressions import evaluate
from lvproof.numerics.system import System

libsbml = pytest.importorskip("libsbml")

SAMPLE = Path(__file__).parent / "samples" / "vessel.xml"
VESSEL = SAMPLE.read_text(encoding="utf-8")


def mathml(formula: str) -> str:
    return str(libsbml.writeMathMLToString(libsbml.parseL3Formula(formula))).partition("?>")[2]


def level_2(formula: str, parameters: str = "", rules: str = "", rest: str = "") -> str:
    """A document in which x' = formula."""
    return f"""<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
    <listOfParameters><parameter id="x" value="1" constant="false"/>{parameters}</listOfParameters>
    <listOfRules>{rules}<rateRule variable="x">{mathml(formula)}</rateRule></listOfRules>
    {rest}</model></sbml>"""


def with_rule(formula: str, rule: str) -> str:
    """x' = formula, where u = rule."""
    assignment = f'<assignmentRule variable="u">{mathml(rule)}</assignmentRule>'
    return level_2(formula, '<parameter id="u" constant="false"/>', assignment)


def read(folder: Path, text: str) -> Section:
    path = folder / "model.xml"
    path.write_text(text, encoding="utf-8")
    return read_model(path).sections[0]


@pytest.mark.parametrize("symbolic", [False, True])
def test_volumes_rules_and_local_parameters_are_all_counted(symbolic: bool) -> None:
    section = read_model(SAMPLE, symbolic=symbolic).sections[0]
    values = {name: evaluate(term, {}) for name, term in section.defaults}
    assert values == ({"k": 0.3, "gain": 10, "k_transport": 7} if symbolic else {})
    assert section.model.variables == ("A", "B", "C", "D", "w")
    start = [evaluate(term, values) for term in section.starts[0]]
    assert start == pytest.approx([3 / 2, 0.1, 4 * 5, 1, -0.3])
    transport = 2 * 7 * 1
    assert System(section.model, values).field_at([1, 2, 3, 4, 5]) == pytest.approx(
        [-2 * transport / 2, 10 * 3 * transport / 5, 7 / (3 + 7), (1 + 2) - 1.6, transport]
    )


def test_only_species_are_assumed_non_negative_and_that_is_stated() -> None:
    section = read_model(SAMPLE).sections[0]
    assert print_conditions(section.model.domain) == "A >= 0, B >= 0, C >= 0, D >= 0"
    assert section.notes[0] == "Added assumption: the species A, B, C, D are not negative."


@pytest.mark.parametrize(
    ("text", "exact"), [("0.1", "1/10"), ("1.02E-9", "102/100000000000"), ("3e20", "3e20")]
)
def test_values_are_exact(tmp_path: Path, text: str, exact: str) -> None:
    section = read(tmp_path, level_2("a", f'<parameter id="a" value="{text}"/>'))
    assert section.definitions[0].body == Number(Fraction(exact))


@pytest.mark.parametrize(
    ("formula", "rate"),
    [
        ("x^3^2", 512),
        ("-x^2 - (1 - x)", -3),
        ("ln(x) + log10(100) + log(2, 8)", math.log(2) + 5),
        ("sqrt(x) * root(3, 8)", 2 * math.sqrt(2)),
        ("exponentiale^x * cos(pi)", -math.exp(2)),
        ("sech(x) * coth(x) * sinh(x) + abs(-x)", 3),
        ("1.5e-3 / (x * (1 / x))", 0.0015),
    ],
)
def test_mathml_means_what_it_should(tmp_path: Path, formula: str, rate: float) -> None:
    assert System(read(tmp_path, level_2(formula)).model, {}).field_at([2]) == pytest.approx([rate])


def test_a_parameter_without_a_value_stays_free(tmp_path: Path) -> None:
    section = read(tmp_path, level_2("a", '<parameter id="a"/>'))
    assert (section.model.parameters, section.model.assumptions) == (("a",), ())
    assert "no value for a" in section.notes[0]


def test_a_missing_initial_value_leaves_no_start(tmp_path: Path) -> None:
    section = read(tmp_path, level_2("x").replace(' value="1"', ""))
    assert (section.starts, section.notes) == (
        (),
        ("There is no start: the parameter x has no value.",),
    )


def test_an_output_that_depends_on_time_is_left_out_by_name(tmp_path: Path) -> None:
    assert read(tmp_path, with_rule("x", "time")).notes[0].endswith("do not need them: u.")


def level_3(rules: str, species: str = "", rest: str = "") -> str:
    """The compartment C has size 0.5, and p and q are parameters."""
    species = species or 'initialAmount="3"'
    return f"""<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
    <model><listOfCompartments><compartment id="C" size="0.5" constant="false"/>
    </listOfCompartments><listOfSpecies><species id="S" compartment="C" {species}
      hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/></listOfSpecies>
    <listOfParameters><parameter id="p" value="3" constant="false"/>
    <parameter id="q" value="-1" constant="false"/></listOfParameters>
    {rest}<listOfRules>{rules}</listOfRules></model></sbml>"""


def rate(name: str, formula: str) -> str:
    return f'<rateRule variable="{name}">{mathml(formula)}</rateRule>'


def initially(name: str, math: str) -> str:
    assignment = f'<initialAssignment symbol="{name}">{math}</initialAssignment>'
    return f"<listOfInitialAssignments>{assignment}</listOfInitialAssignments>"


@pytest.mark.parametrize(
    ("species", "rest"),
    [
        ('initialAmount="3"', ""),
        ('initialConcentration="6"', ""),
        ('initialAmount="1"', initially("S", mathml("2*3"))),
    ],
)
def test_a_growing_compartment_dilutes_a_fixed_amount(
    tmp_path: Path, species: str, rest: str
) -> None:
    section = read(tmp_path, level_3(rate("p", "S") + rate("C", "1"), species, rest))
    assert System(section.model, {}).field_at([0, 4]) == [3 / 4, 1]


def test_a_start_takes_the_concentration_before_dilution(tmp_path: Path) -> None:
    text = level_3(rate("p", "q") + rate("C", "1"), rest=initially("q", mathml("S")))
    assert System(read(tmp_path, text).model, {}).field_at([0, 4]) == [6, 1]


@pytest.mark.parametrize(
    ("species", "rest", "domain"),
    [
        ('initialAmount="3"', "", "S >= 0"),
        ('initialAmount="-3"', "", ""),
        ("", initially("S", mathml("q")), ""),
        ("", initially("S", mathml("1 - p")), ""),
        ("", initially("S", mathml("-q")), "S >= 0"),
    ],
)
def test_the_domain_holds_the_start(tmp_path: Path, species: str, rest: str, domain: str) -> None:
    section = read(tmp_path, level_3(rate("S", "-S"), species, rest))
    assert print_conditions(section.model.domain) == domain


def test_a_rule_without_a_formula_does_nothing(tmp_path: Path) -> None:
    rules = rate("q", "p") + '<rateRule variable="p"/><algebraicRule/>'
    section = read(tmp_path, level_3(rules, rest=initially("p", "")))
    assert System(section.model, {}).field_at([0]) == [3]


def with_placeholder(formula: str, annotation: str, body: str = "<notanumber/>") -> str:
    """y' = formula, in which f has that annotation; x' = -x."""
    function = f"""<listOfFunctionDefinitions><functionDefinition id="f">
    <annotation>{annotation}</annotation><math xmlns="http://www.w3.org/1998/Math/MathML">
    <lambda><bvar><ci>a</ci></bvar>{body}</lambda></math>
    </functionDefinition></listOfFunctionDefinitions>"""
    text = level_2("-x", '<parameter id="y" value="1" constant="false"/>', rate("y", formula))
    return text.replace("<model>", f"<model>{function}")


RATE_OF = """<symbols xmlns="http://sbml.org/annotations/symbols"
definition="http://en.wikipedia.org/wiki/Derivative"/>"""
NOISE = """<distribution xmlns="http://sbml.org/annotations/distribution"
definition="http://en.wikipedia.org/wiki/Poisson_distribution"/>"""


@pytest.mark.parametrize(
    "text",
    [
        with_placeholder("2*f(x)", RATE_OF),
        level_3(rate("p", "-p") + rate("q", "2*rateOf(p) + rateOf(C)")),
    ],
)
def test_rate_of_is_the_right_side_of_that_equation(tmp_path: Path, text: str) -> None:
    assert System(read(tmp_path, text).model, {}).field_at([5, 1]) == [-5, -10]


LAYOUT = 'xmlns:l="http://www.sbml.org/sbml/level3/version1/layout/version1" l:required="false"'


@pytest.mark.parametrize(
    ("text", "attributes", "drawing"),
    [
        (level_2("-x"), LAYOUT, ""),
        (level_2("-x"), 'layout_L2:required="false" metaid="not an id"', ""),
        (level_2("-x"), "", '<annotation><listOfLayouts><a id="x"/></listOfLayouts></annotation>'),
        (level_3(rate("p", "-p")), LAYOUT, '<l:listOfLayouts><l:b l:id="p"/></l:listOfLayouts>'),
    ],
)
def test_a_faulty_drawing_does_not_touch_the_equations(
    tmp_path: Path, text: str, attributes: str, drawing: str
) -> None:
    text = text.replace(" level=", f" {attributes} level=").replace(
        "</model>", drawing + "</model>"
    )
    assert System(read(tmp_path, text).model, {}).field_at([2]) == [-2]


def test_a_refusal_keeps_its_line_below_notes(tmp_path: Path) -> None:
    text = level_2("floor(x)").replace("<model>", "<model><notes>\n\n<p/>\n</notes>")
    with pytest.raises(InputError) as caught:
        read(tmp_path, text)
    assert "<rateRule" in caught.value.diagnostics[0].text


EVENT = f"""<listOfEvents><event id="dose"><trigger>{mathml("x > 2")}</trigger>
<listOfEventAssignments><eventAssignment variable="x">{mathml("0")}</eventAssignment>
</listOfEventAssignments></event></listOfEvents>"""
GROWING = VESSEL.replace('"5" spatialDimensions="3" constant="true"', '"5" constant="false"')
COMP = 'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true"'
REFUSED = {
    "an event (dose)": level_2("x", rest=EVENT),
    "Poisson_distribution": with_placeholder("f(x)", NOISE, "<ci>a</ci>"),
    "only a placeholder": with_placeholder("f(x)", ""),
    "depends on itself": with_placeholder("f(y)", RATE_OF),
    "explicit time": with_rule("u", "sin(time)"),
    "a delay": level_2("delay(x, 1)"),
    "a piecewise function": level_2("piecewise(1, x > 0, 0)"),
    "a step function (floor)": level_2("floor(x)"),
    "the function arctan": level_2("arctan(x)"),
    "an algebraic rule": level_2("x", rules=f"<algebraicRule>{mathml('x')}</algebraicRule>"),
    "changing size": GROWING.replace(
        "<listOfRules>", f'<listOfRules><rateRule variable="outer">{mathml("1")}</rateRule>'
    ),
    "the SBML package comp": VESSEL.replace('level="3"', f'{COMP} level="3"'),
    "the compartment outer has no value": VESSEL.replace(' size="5"', ""),
    "not a finite": level_2("a", '<parameter id="a" value="INF"/>'),
    "invalid SBML": level_2("undeclared"),
    "not well-formed": VESSEL[:500],
    "root element is <html>": "<html/>",
    "DOCTYPE": '<!DOCTYPE sbml [<!ENTITY a "b">]>' + level_2("x"),
    "200 levels": "<sbml>" + "<a>" * 5000,
    "500 operands": level_2("x").replace("<ci> x </ci>", f"<apply><plus/>{'<pi/>' * 9000}</apply>"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_cause(tmp_path: Path, cause: str) -> None:
    with pytest.raises(InputError) as caught:
        read(tmp_path, REFUSED[cause])
    assert cause in caught.value.diagnostics[0].message


def test_without_the_library_it_says_how_to_install_it(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "libsbml", None)
    with pytest.raises(InputError, match=r"pip install 'lvproof\[sbml\]'"):
        read_model(SAMPLE)
