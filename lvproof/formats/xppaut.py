"""Reads XPPAUT's `.ode` files."""

from __future__ import annotations

import re
from dataclasses import dataclass

from lvproof.formats.building import NUMBER_PATTERN, ZERO, literal
from lvproof.formats.errors import RefusedError, unsupported
from lvproof.formats.imported import Helper, ImportedModel
from lvproof.formats.xppaut_formulas import NAME_PATTERN, RESERVED, Declaration, read_formula
from lvproof.formats.xppaut_lines import statements
from lvproof.kernel.terms import Number, Term

_NAME = f"({NAME_PATTERN})"
# A word is a keyword only if something other than its own definition follows it.
_KEYWORD = re.compile(r"([A-Za-z]+)\s+(?![\s=('/])(.*)")
_EQUATION = re.compile(rf"{_NAME}'|[dD]{_NAME}/[dD][tT]")
_INITIAL = re.compile(rf"{_NAME}\(0\)")
_FUNCTION = re.compile(rf"{_NAME}\(({NAME_PATTERN}(?:,{NAME_PATTERN})*)\)")
_QUANTITY = re.compile(rf"(!?){_NAME}")

# Keyed by as many letters as XPPAUT looks at.
_UNSUPPORTED_KEYWORDS = {
    "g": "an event (global)",
    "w": "noise (wiener)",
    "m": "a Markov process (markov)",
    "t": "a lookup table (table)",
    "v": "a Volterra equation (volterra)",
    "so": "an algebraic equation (solve)",
    "sp": "a special array (special)",
    "e": "compiled code (export)",
    "op": "an options file (options)",
}
_LEFT_OUT_KEYWORDS = {
    "a": "auxiliary outputs",
    "b": "boundary conditions",
    "se": "named sets of values",
    "on": "the choice of outputs",
}


@dataclass(frozen=True)
class _Formula:
    name: str
    text: str
    line: int
    arguments: tuple[str, ...] = ()


def read_xppaut(text: str) -> ImportedModel:
    reader = _Reader()
    for line, statement in statements(text):
        reader.read(statement, line)
    return reader.finish()


class _Reader:
    """Collects declarations first, since a formula may use a name declared below it."""

    def __init__(self) -> None:
        self.model = ImportedModel()
        self.scope: dict[str, Declaration] = {}
        self.equations: list[_Formula] = []
        self.helpers: list[_Formula] = []
        self.fixed: list[str] = []
        self.derived: list[str] = []
        self.initial: list[tuple[str, str, int]] = []
        self.left_out: dict[str, None] = {}

    def read(self, statement: str, line: int) -> None:
        if statement.startswith("@"):
            self._read_options(statement[1:], line)
        elif keyword := _KEYWORD.fullmatch(statement):
            self._read_keyword(keyword[1], keyword[2], line)
        elif "=" in statement:
            left, right = statement.split("=", 1)
            self._read_definition(re.sub(r"\s*(\W)\s*", r"\1", left).strip(), right, line)
        else:
            raise RefusedError(f"{statement[:40]!r} is not an XPPAUT statement", line)

    def _read_options(self, text: str, line: int) -> None:
        for name, value in re.findall(r"\b(\w+)\s*=\s*([^\s,]+)", text.lower()):
            if name.startswith("meth") and value.startswith("d"):
                raise unsupported("a discrete map (meth=discrete)", line)
            if name.startswith("dll_"):
                raise unsupported(f"compiled code ({name})", line)
            if name == "fold":
                self.left_out["the folding of angles onto a circle"] = None
            if name == "total" and re.fullmatch(NUMBER_PATTERN, value):
                total = literal(value, line)
                self.model.duration = total if isinstance(total, Number) and total.value else None

    def _read_keyword(self, word: str, rest: str, line: int) -> None:
        key = word.lower()[: 2 if word[0] in "sSoO" else 1]
        if key in _UNSUPPORTED_KEYWORDS:
            raise unsupported(_UNSUPPORTED_KEYWORDS[key], line)
        if key in _LEFT_OUT_KEYWORDS:
            self.left_out[_LEFT_OUT_KEYWORDS[key]] = None
            return
        if key not in ("p", "n", "i"):
            raise RefusedError(f"{word} is not an XPPAUT keyword", line)
        for name, value in _values(rest, line):
            if key == "i":
                self.initial.append((name, value, line))
                continue
            self._declare(name, line)
            if key == "p":
                self.model.parameters[name] = _number(value, line)
            else:
                self.model.helpers[name] = Helper(_number(value, line), line)

    def _read_definition(self, left: str, right: str, line: int) -> None:
        if left == "0":
            raise unsupported("an algebraic equation (0=)", line)
        if left.lower().endswith("(t+1)"):
            raise unsupported(f"a discrete map ({left})", line)
        if match := _EQUATION.fullmatch(left):
            self._declare(match[1] or match[2], line)
            self.equations.append(_Formula(match[1] or match[2], right, line))
        elif match := _INITIAL.fullmatch(left):
            self.initial.append((match[1], right.strip(), line))
        elif match := _FUNCTION.fullmatch(left):
            self._read_function(match[1], tuple(match[2].split(",")), right, line)
        elif match := _QUANTITY.fullmatch(left):
            self._declare(match[2], line)
            self.helpers.append(_Formula(match[2], right, line))
            (self.derived if match[1] else self.fixed).append(match[2])
        else:
            raise RefusedError(f"{left[:40]!r} is not something that XPPAUT can define", line)

    def _read_function(self, name: str, arguments: tuple[str, ...], text: str, line: int) -> None:
        if len({argument.lower() for argument in arguments}) < len(arguments):
            raise RefusedError(f"{name} has the same argument twice", line)
        self._declare(name, line, len(arguments))
        self.helpers.append(_Formula(name, text, line, arguments))

    def _declare(self, name: str, line: int, arity: int = 0) -> None:
        if name.lower() in RESERVED:
            raise RefusedError(f"{name} is a reserved word in XPPAUT; choose another name", line)
        if name.lower() in self.scope:
            raise RefusedError(f"{name} is declared twice (names ignore case)", line)
        self.scope[name.lower()] = Declaration(name, arity)

    def finish(self) -> ImportedModel:
        model = self.model
        for formula in self.helpers:
            body: Term | RefusedError
            try:
                body = self._term(formula)
            except RefusedError as refusal:
                body = refusal
            model.helpers[formula.name] = Helper(body, formula.line, formula.arguments)
        model.rates = {formula.name: self._term(formula) for formula in self.equations}
        self._check_order()
        model.start = dict.fromkeys(model.rates, ZERO)
        for name, value, line in self.initial:
            declared = self.scope.get(name.lower(), Declaration(name)).spelling
            if declared not in model.rates:
                raise RefusedError(f"{name} has an initial value but no equation", line)
            model.start[declared] = _number(value, line)
        given = {name.lower() for name, _, _ in self.initial}
        if unset := [name for name in model.rates if name.lower() not in given]:
            model.notes.append(
                f"No initial value is given for {', '.join(unset)}: 0, as in XPPAUT."
            )
        if self.left_out:
            model.notes.append(f"Not converted: {', '.join(self.left_out)}.")
        return model

    def _term(self, formula: _Formula) -> Term:
        local = {name.lower(): Declaration(name) for name in formula.arguments}
        return read_formula(formula.text, self.scope | local, formula.line)

    def _check_order(self) -> None:
        """XPPAUT computes named quantities from the top down, and would use a stale value."""
        helpers = self.model.helpers
        for names, changing in ((self.fixed, []), (self.derived, [*self.model.rates, *self.fixed])):
            for index, name in enumerate(names):
                reached = self.model.reached_from(helpers[name].uses)
                if stale := [other for other in [*names[index:], *changing] if other in reached]:
                    raise RefusedError(
                        f"{name} uses {stale[0]} before XPPAUT has computed it; "
                        "define each quantity below those that it uses",
                        helpers[name].line,
                    )


def _values(text: str, line: int) -> list[tuple[str, str]]:
    """A list such as `a=1, b=2 c`, in which a bare name is zero."""
    values = []
    for item in re.sub(r"\s*=\s*", "=", text).replace(",", " ").split():
        name, equals, value = item.partition("=")
        if not re.fullmatch(NAME_PATTERN, name):
            hint = "; decimals are written with a point" if name.isdecimal() else ""
            raise RefusedError(f"expected NAME=NUMBER, not {item[:40]!r}{hint}", line)
        values.append((name, value if equals else "0"))
    return values


def _number(text: str, line: int) -> Term:
    if not re.fullmatch(f"[+-]?{NUMBER_PATTERN}", text):
        raise RefusedError(
            f"{text[:40]!r} is not a plain number, and XPPAUT would use only its leading digits; "
            "write the value as a decimal",
            line,
        )
    return literal(text, line)
