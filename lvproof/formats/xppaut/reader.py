"""Sorts the statements of an XPPAUT file into declarations, and reads their formulas."""

from __future__ import annotations

import re
from dataclasses import dataclass

from lvproof.formats.errors import RefusedError, unsupported
from lvproof.formats.imported import Helper, ImportedModel
from lvproof.formats.xppaut.arrays import expanded
from lvproof.formats.xppaut.formulas import NAME_PATTERN, RESERVED, Declaration, read_formula
from lvproof.formats.xppaut.lines import Statement, statements
from lvproof.formats.xppaut.options import apply_options
from lvproof.formats.xppaut.starts import Start, apply_starts, defined_start, plain_number
from lvproof.kernel.terms import Term

_NAME = f"({NAME_PATTERN})"
_KEYWORD = re.compile(r"([A-Za-z]\w*),?(?:(\s+)(?![\s=])(.*))?")
_EQUATION = re.compile(rf"{_NAME}'(?:\([tT]\))?|[dD]{_NAME}/[dD]{_NAME}")
_INITIAL = re.compile(rf"{_NAME}\(0\)")
_FUNCTION = re.compile(rf"{_NAME}\(({NAME_PATTERN}(?:,{NAME_PATTERN})*)\)")
_QUANTITY = re.compile(rf"(!?){_NAME}")
_DEFINITIONS = (_EQUATION, _INITIAL, _FUNCTION, _QUANTITY)

# Keyed by as many letters as XPPAUT looks at.
_UNSUPPORTED_KEYWORDS = {
    "g": "an event (global)",
    "w": "noise (wiener)",
    "ma": "a Markov process (markov)",
    "ta": "a lookup table (table)",
    "v": "a Volterra equation (volterra)",
    "so": "an algebraic equation (solve)",
    "sp": "a special array (special)",
    "ex": "compiled code (export)",
    "o": "an options file (options)",
}
_LEFT_OUT_KEYWORDS = {
    "a": "auxiliary outputs",
    "b": "boundary conditions",
    "se": "named sets of values",
    "on": "the choice of outputs",
}
# How often XPPAUT goes down the list of derived parameters before it integrates.
_DERIVED_PASSES = 3


@dataclass(frozen=True)
class _Formula:
    """`spaced` are the arguments next to a space, which XPPAUT does not bind."""

    name: str
    text: str
    line: int
    arguments: tuple[str, ...] = ()
    spaced: tuple[str, ...] = ()


def read_xppaut(text: str) -> ImportedModel:
    reader = _Reader()
    notes = reader.model.notes
    for statement in expanded(statements(text, notes), notes):
        reader.read(statement)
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
        self.starts: list[Start] = []
        self.options: list[Statement] = []
        self.times: dict[str, int] = {}
        self.left_out: dict[str, None] = {}

    def read(self, statement: Statement) -> None:
        text = statement.text
        left, equals, right = text.partition("=")
        head = re.sub(r"\s*(\W)\s*", r"\1", " ".join(left.split()))
        if text.startswith("@"):
            self.options.append(statement)
        elif equals and head == "0":
            raise unsupported("an algebraic equation (0=)", statement.line)
        elif equals and head.lower().endswith("(t+1)"):
            raise unsupported(f"a discrete map ({head[:40]})", statement.line)
        elif equals and any(form.fullmatch(head) for form in _DEFINITIONS):
            self._read_definition(head, left.rstrip(), right, statement)
        elif keyword := _KEYWORD.fullmatch(text):
            self._read_keyword(keyword[1], keyword[2] or "", keyword[3] or "", statement)
        elif equals and head.endswith("''"):
            message = f"XPPAUT reads {head[:40]} as a first derivative; write x'=v and v'=..."
            raise RefusedError(message, statement.line)
        elif equals:
            message = f"{head[:40]!r} is not something that XPPAUT can define"
            raise RefusedError(message, statement.line)
        else:
            raise RefusedError(f"{text[:40]!r} is not an XPPAUT statement", statement.line)

    def _read_keyword(self, word: str, gap: str, rest: str, statement: Statement) -> None:
        keys, line = (word[:2].lower(), word[0].lower()), statement.line
        for key in keys if rest else ():
            if key in _LEFT_OUT_KEYWORDS:
                self.left_out[_LEFT_OUT_KEYWORDS[key]] = None
                return
            if key in _UNSUPPORTED_KEYWORDS:
                raise unsupported(_UNSUPPORTED_KEYWORDS[key], line)
        if rest and keys[1] in "pni":
            self._read_values(keys[1], gap, rest, statement)
        elif re.fullmatch(r"[\w\s,.:]*", rest) and keys[1] != "d":
            self.model.notes.append(f"Line {line} is no statement, and is skipped as in XPPAUT.")
        else:
            raise RefusedError(f"{word[:40]} is not an XPPAUT keyword", line)

    def _read_values(self, key: str, gap: str, rest: str, statement: Statement) -> None:
        line = statement.line
        if re.search(r"=\s", rest) and not re.search(r"\s=", rest):
            self.model.notes.append(f"XPPAUT 6 reads 0 where a space follows = on line {line}.")
        if key == "i" and "=" in statement.comment:
            self.model.notes.append(f"XPPAUT also reads starts from the comment on line {line}.")
        for name, value in _values(rest, line):
            if key == "i":
                fault = "" if " " in gap else "the tab after its keyword"
                self.starts.append(Start(name, value, statement, fault))
                continue
            self._declare(name, line)
            if key == "p":
                self.model.parameters[name] = plain_number(value, line)
            else:
                self.model.helpers[name] = Helper(plain_number(value, line), line)

    def _read_definition(self, head: str, left: str, right: str, statement: Statement) -> None:
        """`head` is the left side without its spaces."""
        line, is_equation = statement.line, _EQUATION.fullmatch(head)
        # XPPAUT takes any word that a space follows for a keyword.
        if re.match(r"\w+\s* ", left) and (is_equation or left[0] in "dD"):
            effect = "ends the file at" if left[0] in "dD" else "skips"
            raise RefusedError(
                f"this looks like a definition, but XPPAUT {effect} it because of the space after "
                f"its first word; write {head[:40]}=",
                line,
            )
        if match := is_equation:
            self._declare(match[1] or match[2], line)
            self.equations.append(_Formula(match[1] or match[2], right, line))
            self.times.setdefault((match[3] or "t").lower(), line)
        elif match := _INITIAL.fullmatch(head):
            self.starts.append(defined_start(match[1], left, right, statement))
        elif match := _FUNCTION.fullmatch(head):
            written = left.partition("(")[2].removesuffix(")").split(",")
            spaced = tuple(name.strip() for name in written if name != name.strip())
            self._read_function(_Formula(match[1], right, line, (*match[2].split(","),), spaced))
        elif match := _QUANTITY.fullmatch(head):
            self._declare(match[2], line)
            self.helpers.append(_Formula(match[2], right, line))
            (self.derived if match[1] else self.fixed).append(match[2])

    def _read_function(self, formula: _Formula) -> None:
        if len({argument.lower() for argument in formula.arguments}) < len(formula.arguments):
            raise RefusedError(f"{formula.name} has the same argument twice", formula.line)
        self._declare(formula.name, formula.line, len(formula.arguments))
        self.helpers.append(formula)

    def _declare(self, name: str, line: int, arity: int = 0) -> None:
        if name.lower() in RESERVED:
            raise RefusedError(f"{name} is a reserved word in XPPAUT; choose another name", line)
        if name.lower() in self.scope:
            raise RefusedError(f"{name} is declared twice (names ignore case)", line)
        self.scope[name.lower()] = Declaration(name, arity)

    def finish(self) -> ImportedModel:
        model = self.model
        apply_options(self.options, model)
        self._check_times()
        for formula in self.helpers:
            body: Term | RefusedError
            try:
                body = self._term(formula)
            except RefusedError as refusal:
                body = refusal
            model.helpers[formula.name] = Helper(body, formula.line, formula.arguments)
        model.rates = {formula.name: self._term(formula) for formula in self.equations}
        self._check_order()
        apply_starts(
            self.starts,
            model,
            [*model.rates, *self.fixed],
            lambda text, line: self._term(_Formula("", text, line)),
        )
        if self.left_out:
            model.notes.append(f"Not converted: {', '.join(self.left_out)}.")
        model.notes = list(dict.fromkeys(model.notes))
        return model

    def _term(self, formula: _Formula) -> Term:
        words = re.findall(rf"\b{NAME_PATTERN}", formula.text.lower())
        for name in formula.spaced:
            if name.lower() in words and name.lower() in {*self.scope, "t", "pi"}:
                raise RefusedError(
                    f"{name} looks like an argument of {formula.name}, but XPPAUT binds no "
                    f"argument next to a space, and would use the model's {name}; "
                    f"write {formula.name}({','.join(formula.arguments)})=",
                    formula.line,
                )
        local = {name.lower(): Declaration(name) for name in formula.arguments}
        return read_formula(formula.text, self.scope | local, formula.line, self.model.notes)

    def _check_times(self) -> None:
        """XPPAUT reads `dx/dz` as `dx/dt`, whatever z is."""
        for time, line in self.times.items():
            if time != "t" and (time in self.scope or len(self.times) > 1):
                raise RefusedError(
                    f"this looks like a derivative by {time}, but XPPAUT takes each derivative "
                    "by its one time t; write /dt",
                    line,
                )

    def _check_order(self) -> None:
        """XPPAUT computes named quantities from the top down, and would use a stale value."""
        helpers = self.model.helpers
        reached = {
            name: self.model.reached_from(helpers[name].uses) for name in self.fixed + self.derived
        }

        def refuse(name: str, stale: str) -> RefusedError:
            return RefusedError(
                f"{name} uses {stale} before XPPAUT has computed it; "
                "define each quantity below those that it uses",
                helpers[name].line,
            )

        for index, name in enumerate(self.fixed):
            if stale := [other for other in self.fixed[index:] if other in reached[name]]:
                raise refuse(name, stale[0])
        waiting = dict.fromkeys([*self.model.rates, *self.fixed, *self.derived])
        for name in self.derived * _DERIVED_PASSES:
            if reached[name].isdisjoint(waiting):
                waiting.pop(name, None)
        for index, name in enumerate(self.derived):
            if name in waiting:
                later = [*waiting, *self.derived[index:]]
                raise refuse(name, next(other for other in later if other in reached[name]))


def _values(text: str, line: int) -> list[tuple[str, str]]:
    """A list such as `a=1, b=2 c`, in which a bare name is zero."""
    values = []
    for item in re.sub(" ?= ?", "=", " ".join(text.split())).replace(",", " ").split():
        name, equals, value = item.partition("=")
        if not re.fullmatch(NAME_PATTERN, name):
            hint = "; decimals are written with a point" if name.isdecimal() else ""
            raise RefusedError(f"expected NAME=NUMBER, not {item[:40]!r}{hint}", line)
        values.append((name, value if equals else "0"))
    return values
