from lvproof.language import read_text
from lvproof.language.formatting import format_text
from tests.language.support import SAMPLE


def test_canonical_text_is_unchanged():
    assert format_text(SAMPLE, "m.lv") == SAMPLE


def test_pasted_text_is_shown_as_it_was_read():
    pasted = (
        "# head\n\n\nModel m “Prey”\nParameters a,b>0\n"
        "dx/dt = ax −  # first\n bxy,  # second\n\t\tẏ = y(x² − .5).\nlet V ( u,v )=a ln u\n"
        "# about k\nClaim k\n# inside\non x, y ≥ 0\nEquilibria (0,0), (1,a/b)\n# tail"
    )
    assert format_text(pasted, "m.lv").splitlines() == [
        "# head",
        "",
        'model m "Prey"',
        "  parameters a, b > 0",
        "  # first",
        "  x' = a*x - b*x*y  # second",
        "  y' = y*(x^2 - 0.5)",
        "  let V(u, v) = a*ln(u)",
        "",
        "# about k",
        "claim k",
        "  # inside",
        "  on x >= 0, y >= 0",
        "  equilibria (0, 0); (1, a/b)",
        "# tail",
    ]


def test_a_quotient_by_a_derivative_keeps_its_brackets():
    text = "parameters d\nx' = x\nlet V = d/(dt(x))\n"
    assert format_text(text, "m.lv") == text


def test_a_wide_matrix_gets_a_line_for_each_row():
    row = f"({', '.join(['0.125'] * 5)})"
    text = f"species p, q, r, s, u\ngrowth {row}\ninteractions ({', '.join([row] * 5)})"
    formatted = format_text(text, "m.lv")
    assert formatted.splitlines()[3] == " " * 14 + "[0.125, 0.125, 0.125, 0.125, 0.125],"
    assert read_text(formatted, "m.lv") == read_text(text, "m.lv")
