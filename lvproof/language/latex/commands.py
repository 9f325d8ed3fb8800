"""What each command of LaTeX stands for."""

from __future__ import annotations

from lvproof.language.diagnostics import Mistake
from lvproof.language.latex.pieces import Piece


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


LETTERS = _commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda "
    "mu nu xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta "
    "Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell hbar Re"
)
FUNCTIONS = _commands(
    "ln log exp sin cos tan sinh cosh tanh cot sec csc coth arcsin arccos arctan max min lg det"
)
FRACTIONS = _commands("frac dfrac tfrac cfrac nicefrac sfrac")
DOTS = {r"\dot": 1, r"\ddot": 2, r"\dddot": 3}
ACCENTS = {
    **dict.fromkeys(_commands("bar overline"), "bar"),
    **dict.fromkeys(_commands("hat widehat"), "hat"),
    **dict.fromkeys(_commands("tilde widetilde"), "tilde"),
}
# A word in one of these is one name.
UPRIGHT = _commands("mathrm mathit operatorname mathsf mathtt text textit textrm mbox hbox")
PROSE = _commands("text textrm mbox hbox")
FONTS = _commands("mathcal mathscr mathfrak mathbb")
SWITCHES = {r"\rm": r"\mathrm", r"\it": r"\mathit", r"\cal": r"\mathcal", r"\bf": r"\mathbf"}
FENCES = _commands("left right middle")
STARS = frozenset({"*", "∗", r"\ast", r"\star"})
GAPS = _commands("quad qquad hfill") | {"&"}
ROW_ENDS = frozenset({"\\\\", r"\cr", r"\newline"})
IGNORED = _commands(
    ", ; : ! > displaystyle textstyle scriptstyle nonumber notag limits nolimits thinspace enspace "
    "medspace thickspace allowbreak ensuremath mathop big Big bigg Bigg bigl bigr Bigl Bigr biggl "
    "biggr Biggl Biggr smallskip medskip bigskip hline"
) | {"\\ ", "\\"}
IGNORED_WITH_ARGUMENT = _commands("label tag vspace phantom vphantom hphantom noalign")
SYMBOLS = {
    **dict.fromkeys(_commands("cdot times ast"), "*"),
    **dict.fromkeys(_commands("le leq leqslant leqq"), "<="),
    **dict.fromkeys(_commands("ge geq geqslant geqq"), ">="),
    **dict.fromkeys(_commands("ne neq"), "!="),
    **dict.fromkeys(_commands("coloneqq triangleq equiv"), "="),
    **dict.fromkeys(_commands("vert lvert rvert"), "|"),
    **dict.fromkeys(_commands("land wedge"), "and"),
    **dict.fromkeys(_commands("lor vee"), "or"),
    **dict.fromkeys(_commands("neg lnot"), "not"),
    **dict.fromkeys(_commands("implies Rightarrow Longrightarrow"), "->"),
    **dict.fromkeys(_commands("{ lbrace"), "{"),
    **dict.fromkeys(_commands("} rbrace"), "}"),
    **{r"\lt": "<", r"\gt": ">", r"\div": "/", r"\infty": "∞", r"\lbrack": "[", r"\rbrack": "]"},
}

SYSTEMS = frozenset(
    [
        "equation",
        "align",
        "aligned",
        "alignat",
        "alignedat",
        "flalign",
        "gather",
        "gathered",
        "eqnarray",
        "split",
        "multline",
        "displaymath",
        "math",
        "subequations",
        "cases",
        "dcases",
        "rcases",
        "numcases",
        "array",
        "IEEEeqnarray",
        "dmath",
    ]
)
WITH_COLUMNS = frozenset({"array", "alignat", "alignedat", "IEEEeqnarray", "numcases"})
MATRICES = frozenset({"matrix", "pmatrix", "bmatrix", "smallmatrix"})

_WRITE_OUT = "write out each term and each equation"
_REFUSALS = (
    (_commands("sum prod"), "a sum or product over an index", _WRITE_OUT),
    (_commands("dots ldots cdots vdots ddots"), "an ellipsis", _WRITE_OUT),
    (_commands("vec mathbf boldsymbol bm pmb langle"), "a vector", "write out its components"),
    (_commands("int iint oint"), "an integral", "give the integral a name and an equation"),
    (_commands("nabla partial"), "a derivative in space", "only ordinary equations are read"),
    (_commands("pm mp"), "two signs", "write the two values out"),
    (_commands("in notin subset"), "a statement about sets", "write inequalities"),
    (_commands("lim to rightarrow"), "a limit", "write `limit x = ...` in a claim"),
    (_commands("approx sim simeq propto ll gg"), "not exact", "write `=` or an inequality"),
)


def refusal_of(command: Piece) -> Mistake:
    for commands, what, advice in _REFUSALS:
        if command.text in commands:
            return Mistake(command.start, f"`{command.text}` is {what}, and is not read", advice)
    advice = f"paste its `\\newcommand{{{command.text}}}{{...}}` above, or write it out"
    return Mistake(command.start, f"the macro `{command.text}` is not known", advice)
