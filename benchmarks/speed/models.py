"""The `.lv` texts that the benchmark makes for itself."""

from __future__ import annotations

import random

import sympy


def chain(size: int) -> str:
    """A food chain with logistic prey, and 3·size − 1 free parameters."""
    rates = per_head_rates(size)
    names = sorted({s.name for rate in rates for s in rate.free_symbols if s.name[0] != "x"})
    return "\n".join(
        [
            f"parameters {', '.join(names)} > 0",
            *(f"x{i}' = x{i}*({_text(rate)})" for i, rate in enumerate(rates, 1)),
            f"domain {_each('x{} >= 0', size)}\n",
        ]
    )


def per_head_rates(size: int) -> list[sympy.Expr]:
    rates = ["r - k*x1", *(f"c{i}*x{i - 1} - d{i}" for i in range(2, size + 1))]
    eaten = [*(f" - b{i}*x{i + 1}" for i in range(1, size)), ""]
    return [sympy.sympify(rate + loss) for rate, loss in zip(rates, eaten, strict=True)]


def chain_with_claims(size: int) -> str:
    """Its equilibria, when each is invaded by the next species, and Volterra's function."""
    rates, species = per_head_rates(size), sympy.symbols(f"x1:{size + 1}")
    rests = []
    for present in range(1, size + 1):
        absent = dict.fromkeys(species[present:], sympy.S.Zero)
        (found,) = sympy.linsolve([r.subs(absent) for r in rates[:present]], species[:present])
        rests.append([*map(sympy.factor, found), *absent.values()])
    points = [f"({', '.join(map(_text, rest))})" for rest in rests]
    exists = [f"{_text(rest[top])} > 0" for top, rest in enumerate(rests)]
    entries = (f"{point} where {when}" for point, when in zip(points, exists, strict=True))
    blocks = [f"claim rests\n  equilibria ({_each('0', size)}); {'; '.join(entries)}"]
    for top in range(1, size):
        invades = f"c{top + 1}*({_text(rests[top - 1][top - 1])}) > d{top + 1}"
        blocks.append(f"claim invasion_{top}\n  assume {invades}\n  unstable {points[top - 1]}")
    weight, terms = "1", []
    for i, value in enumerate(rests[-1], 1):
        terms.append(f"{weight}*(x{i} - ({_text(value)})*ln(x{i}))")
        weight += f"*b{i}/c{i + 1}"
    blocks.append(
        f"claim volterra\n  on {_each('x{} > 0', size)}\n"
        f"  holds dt({' + '.join(terms)}) = -k*(x1 - ({_text(rests[-1][0])}))^2"
    )
    return "\n".join([chain(size), *blocks, ""])


def community(size: int) -> str:
    """A diagonally dominant community, in which all species coexist at whole numbers."""
    chance, lines = random.Random(size), []
    rest = [chance.randint(1, 3) for _ in range(size)]
    for i in range(size):
        row = [chance.randint(-9, 3) for _ in range(size)]
        row[i] = -10 * size
        growth = -sum(a * x for a, x in zip(row, rest, strict=True))
        terms = " ".join(f"{a / 1000:+}*x{j}" for j, a in enumerate(row, 1) if a)
        lines.append(f"x{i + 1}' = x{i + 1}*({growth / 1000} {terms})")
    return "\n".join([*lines, f"domain {_each('x{} >= 0', size)}\n"])


def many_blocks(models: int) -> str:
    """Five blocks on each model. The models differ, so that no block repeats another's work."""
    return "\n".join(
        f"""model m{n}
  parameters a, b > 0
  x' = x*({n}*a - y)
  y' = y*(x - {n + 1}*b)
  domain x >= 0, y >= 0
claim rests_{n}
  equilibria (0, 0); ({n + 1}*b, {n}*a)
claim saddle_{n}
  saddle (0, 0)
claim axis_{n}
  invariant y = 0
erratum grows_{n}
  holds dt(x) >= 0
claim stable_{n}
  stable ({n + 1}*b, {n}*a)
"""
        for n in range(2, models + 2)
    )


def _each(pattern: str, size: int) -> str:
    return ", ".join(pattern.format(i) for i in range(1, size + 1))


def _text(expression: sympy.Expr) -> str:
    return str(expression).replace("**", "^")
