import math
from fractions import Fraction
from pathlib import Path

import pytest

from lvproof.formats import read_model
from lvproof.kernel.terms import Number
from lvproof.language import InputError, Section
from lvproof.language.printer import print_conditions
from lvproof.numerics.expressions import evaluate
from lvproof.numerics.system import System

SAMPLE = Path(__file__).parent / "samples" / "grazing.ode"


def read(folder: Path, text: str, *, symbolic: bool = False) -> Section:
    path = folder / "model.ode"
    path.write_text(text.replace(" | ", "\n"))
    return read_model(path, symbolic=symbolic).sections[0]


def test_the_sample_has_its_field_start_and_duration() -> None:
    section = read_model(SAMPLE).sections[0]
    assert (section.model.variables, section.model.parameters) == (("V", "h"), ())
    assert System(section.model, {}).field_at([3, 2]) == pytest.approx([3.15 - 1.5, 1.125 - 0.5])
    assert section.starts == ((Number(Fraction(2)), Number(Fraction(1, 10))),)
    assert section.figures[0].time == (Number(Fraction(0)), Number(Fraction(40)))
    assert "Not converted: auxiliary outputs." in section.notes


def test_symbolic_keeps_signs_and_says_so(tmp_path: Path) -> None:
    section = read(tmp_path, "par a=.1,b=0,c=-2 | n k=3 | x'=a+b+c+k", symbolic=True)
    assert print_conditions(section.model.assumptions) == "b >= 0, a > 0, c < 0"
    assert dict(section.defaults)["a"] == Number(Fraction(1, 10))
    assert any("sign of its value" in note for note in section.notes)


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("x'=2^3^2", 64),
        ("x'=2**3**2", 64),
        ("x'=-x^2", -4),
        ("x'=8/x/x*3", 6),
        ("x'=log(x)+log10(1000)", math.log(2) + 3),
        ("x'=TANH(x)*Cosh(x)+cos(PI)", math.sinh(2) - 1),
        ("x'=f(5) | f(t)=t*x", 10),
        ("x'=f(5) | f(x)=g(1) | g(y)=x+y", 3),
        ("x'=d | d = 3", 3),
        ("dx/dt=dx | p dx=3", 3),
        ("x'=a+b | par a,b=1", 1),
        ("x'=a | par a = 4 # a comment", 4),
        ("x'=e^x+1e-1 | par e=3", 9.1),
        ("x'=and*OR+dt+_a | par and=2,or=3,dt=1,_a=1,and_=9", 8),
        ("x'=1 | s(t)=sin(t) | step=heav(x)", 1),
        ("x'=a1+a2+a3 | a[1..3]=[j*2]", 12),
        ("x'=b2 | a0=1 | %[1..2] | a[j]=a[j-1]+x | b[j]=2*a[j] | %", 10),
        ("x'=a1+a2*10 | a[2..1]=[j]", 21),
        ("x'=b1 | a3=1 | %[2..1] | a[j]=a[j + 1]+x | b[j]=a[j] | %", 5),
        ("x'=a[01] | par a1=1,a01=7", 1),
        ("x'=a0+a2*10 | a[ 0 .. 2 ]=([j-1])*2", 18),
        ("x'=ceil | par ceil=3", 3),
        ("x'=c | par a=2 | !c=b+1 | !b=a*2", 5),
        ("x'=f(3,4) | f(u, v)=u*v", 12),
        ("dx/dtau=3", 3),
        ("x'(t)=3", 3),
        ("x'=3 | b (x'-1) | end | done", 3),
        ("#included from a paper | #include the prey | % a remark | x'=3", 3),
        ("x'=a+b | par a=1,\\ more | b=2", 3),
        ("x'=a+b | par a=1\\ |   b=2", 3),
        ("# \\dot x | # more |  | x'=3 | # \\alpha | done", 3),
        ("x'=3 | @ meth=discrete | @ meth=euler", 3),
    ],
)
def test_formulas_mean_what_they_do_in_xppaut(tmp_path: Path, text: str, rate: float) -> None:
    assert System(read(tmp_path, text).model, {}).field_at([2.0]) == pytest.approx([rate])


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("x[1..2](0)=[j]/4", [0.25, 0.5]),
        ("x[1..2](0) = -f(a*[j]) | par a=2 | f(u)=u^2", [-4, -16]),
        ("x1(0)=-3 # a comment | x2( 0 ) = 3", [-3, 3]),
        ("init x[2..1]=[j]", [1, 2]),
    ],
)
def test_starts_that_xppaut_takes_get_no_note(tmp_path: Path, text: str, start: list[int]) -> None:
    section = read(tmp_path, f"x[1..2]'=1 | {text}")
    assert [evaluate(term, {}) for term in section.starts[0]] == start
    assert not section.notes


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("x1(0) = -3", "ignores the start on line 2, because of the space before the minus"),
        ("x1(0)=+3", "because of the plus sign"),
        ("x1 (0)=3", "because of the space before the bracket"),
        ("x1(0)=3 # high", "because of the comment"),
        ("init\tx1=3", "because of the tab"),
        ("x[1](0)=3", "because of an index in place of a range"),
        ("x[2..1](0)=3", "because of a descending range"),
        ("x[1..2](0)=3 | init x1=4", "the array on line 2 overrides line 3"),
        ("init x1=1#, x2=2", "from the comment on line 2"),
        ("par a[1..2]=1,b[1..2]=2", "only the last range"),
        ("par a= 4", "reads 0 where a space follows"),
        ("@ meth = discrete", "ignores meth=discrete"),
        ("@meth=discrete", "ignores meth=discrete"),
        ("@ total = 40", "does not obey total=40"),
        ("@ dt=-0.1", "backward in time"),
        ("delta 3 | y'=1", "takes line 2 for `done`"),
        ("end | y'=1", "Line 2 is no statement"),
        ("%y'=1", "XPPAUT integrates it"),
        ("y'=x1^2^3", "(a^b)^c"),
        ("y'=1+\\ 2 | 3", "follows the backslash"),
    ],
)
def test_a_note_says_where_xppaut_surprises(tmp_path: Path, text: str, note: str) -> None:
    assert note in " ".join(read(tmp_path, f"x[1..2]'=1 | {text}").notes)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("f(x, y)=x*y | x'=f(2,3) | y'=0", 1, "would use the model's y; write f(x,y)="),
        ("x'=1 | # \\dot y | y'=1", 2, "a comment to XPPAUT"),
        ("x'=1 | par a=1 # \\alpha | y'=1", 2, "a comment to XPPAUT"),
        ("x[0..2]'=-x[J]", 1, "the index [J]"),
        ("x[0..2]'=[ j]", 1, "the index [ j]"),
        ("x[0..2]'=[2*j]", 1, "the index [2*j]"),
        ("x[0..2]'=x[j-1]", 1, "would subtract"),
        ("x[0..2]'=[j-1]^2", 1, "write ([j-1])"),
        ("x[1..2]'=y[3..4]", 1, "one range a line"),
        ("x[1..2]'=f[j](0) | f[1..2](u)=u", 1, "the start of an array"),
        ("x[1..2]'=1 | x[1..2](0)=q | q=3", 2, "has no value yet"),
        ("x'=1 | @ xp=x # meth=discrete", 2, "even after a #"),
        ("y'=1 | x '=-x", 2, "XPPAUT skips it"),
        ("x'=1 | dy / dt = 1", 2, "XPPAUT ends the file at it"),
        ("x'=1 | decay (u)=u | y'=1", 2, "XPPAUT ends the file at it"),
        ("x'=1 | dy/dx=1", 2, "a derivative by x"),
        ("x''=-x", 1, "as a first derivative"),
        ("x'=x | - x^2", 2, "not an XPPAUT statement"),
        ("x'=e | !e=d | !d=c | !c=b | !b=1", 2, "e uses d before"),
        ("x'=f(x) | f(u)=u*t", 2, "explicit time"),
        ("x'=heav(x)", 1, "a step function (heav)"),
        ("x'=(x>1)", 1, "a step function"),
        ("x'=if(x)then(1)else(0)", 1, "a piecewise function"),
        ("x(0)=1-t | x'=delay(x,1)", 2, "a delay"),
        ("x'=1 | global 1 x-1 {x=0}", 2, "an event"),
        ("x'=x | @ dt=1,METH=discrete", 2, "a discrete map"),
        ("x(t+1)=x", 1, "a discrete map"),
        ("wiener w | x'=w", 1, "noise"),
        ("x'=int{exp(-t)#x}", 1, "a Volterra integral"),
        ("x'=y | 0=y-x", 2, "an algebraic equation"),
        ("#include other.ode | x'=1", 1, "#include"),
        ("x'=a | par a=1/2", 2, "not a plain number"),
        ("x'=a | par a=0,5", 2, "decimals are written with a point"),
        ("x'=a | a=b+1 | b=x", 2, "a uses b before"),
        ("x'=a | !a=x", 2, "a uses x before"),
        ("x'=ab | par a=1,b=2", 1, "ab is not declared"),
        ("x'=1 | X'=2", 2, "declared twice"),
        ("x'=f(1) | f(u)=f(u)", 2, "in a circle"),
        ("x'=f(1,2) | f(u)=u", 1, "takes 1"),
        ("x'=1 | init y=1", 2, "no equation"),
        ("x'=2x", 1, "cannot read"),
        ("x[0..999999]'=1", 1, "more than 5,000 statements"),
        ("x'=9^(9^(9^9))", 1, "as a .lv model"),
        ("x'=" + "-(" * 2000 + "x" + ")" * 2000, 1, "too deep"),
        ("", 1, "no differential equation"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_give_the_line_and_cause(tmp_path: Path, text: str, line: int, cause: str) -> None:
    with pytest.raises(InputError) as caught:
        read(tmp_path, text)
    (found,) = caught.value.diagnostics
    assert cause in found.message
    assert found.line == line
