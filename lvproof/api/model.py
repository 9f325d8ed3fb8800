"""A system of differential equations, and what can be asked of it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import sympy
from sympy import Basic, Expr, ImmutableMatrix, Symbol

from lvproof.analysis import survey
from lvproof.analysis.algebra.forms import balanced
from lvproof.analysis.model.choosing import choose_model, read_number, with_values
from lvproof.analysis.model.scope import system_of
from lvproof.analysis.proving.questions import model_text
from lvproof.api import reproduction, spectrum
from lvproof.api.building import build, clause
from lvproof.api.citing import resting_on, with_support
from lvproof.api.isolation import isolated
from lvproof.api.results import (
    Analysis,
    Equilibria,
    Equilibrium,
    Plot,
    Result,
    drawn,
    report_format,
    write_up,
)
from lvproof.api.rounding import rounding_in, warn
from lvproof.api.tracing import rates_of
from lvproof.api.translation import (
    Conditions,
    Translator,
    Value,
    as_value_errors,
    bounds_of,
    exact,
    listed,
    name_of,
    unknowns_in,
)
from lvproof.formats import read_model
from lvproof.kernel.formulas import FALSE, all_zero, both, conjuncts
from lvproof.kernel.system import Matrix, System
from lvproof.language import Section, SourceFile, read_expression, read_text
from lvproof.language.reader import show_warnings
from lvproof.search.flows.expressions import reduced, solved_equations
from lvproof.verification.blocks import BlockResult
from lvproof.verification.files import StrPath

Point = Sequence[Value] | Mapping[Expr, Value] | Equilibrium
Rates = Mapping[Expr | str, Value]


@isolated
class Model:
    """An autonomous system x' = f(x). It never changes. Bad input raises `ValueError`.

    `equations` maps each state variable to its rate, or lists equations in the derivatives of
    `x(t)`, of any order. Every other symbol is a parameter.
    `assume` restricts the parameters, and `domain` the states.
    """

    def __init__(
        self,
        equations: Mapping[Expr, Value] | Iterable[sympy.Eq],
        *,
        assume: Conditions = (),
        domain: Conditions = (),
        name: str = "model",
    ) -> None:
        with as_value_errors():
            self._section, self._translator = build(equations, assume, domain, name)
        # Only rounding gives notes to a model that is made from sympy's objects.
        self._rounding = self._section.notes

    @classmethod
    def from_text(cls, text: str, *, name: str | None = None) -> Model:
        """From .lv text. `name` chooses among several models."""
        with as_value_errors():
            source = show_warnings(read_text(text, "model", bare=True))
            return cls._as_read(choose_model(source, name))

    @classmethod
    def from_file(
        cls,
        path: StrPath,
        *,
        name: str | None = None,
        symbolic: bool = False,
        system: str | int | None = None,
    ) -> Model:
        """From a .lv, LaTeX, SBML, Antimony or XPPAUT file.

        `symbolic` frees the parameters of the last three. `system` chooses among those of a paper.
        """
        with as_value_errors():
            source = read_model(Path(path), symbolic=symbolic, system=system)
            return cls._as_read(choose_model(source, name))

    @classmethod
    def from_function(
        cls,
        function: Callable[..., Any],
        variables: Iterable[Expr | str] | str,
        *,
        args: Iterable[Any] | None = None,
        tfirst: bool | None = None,
        assume: Conditions = (),
        domain: Conditions = (),
    ) -> Model:
        """From a right-hand side as `solve_ivp` or `odeint` takes it, by calling it with symbols.

        `args` follow the time and the state; by default, each is a parameter named as in the
        function. `tfirst` says whether the time comes first, where the names do not tell.
        """
        names = variables.replace(",", " ").split() if isinstance(variables, str) else variables
        state = [Symbol(x) if isinstance(x, str) else x for x in names]
        rates = rates_of(function, state, args, tfirst)
        return cls(dict(zip(state, rates, strict=True)), assume=assume, domain=domain)

    @classmethod
    def from_matrix(
        cls,
        growth: Iterable[Value],
        interactions: Iterable[Iterable[Value]],
        *,
        species: Iterable[Expr | str] | None = None,
        assume: Conditions = (),
    ) -> Model:
        """The Lotka–Volterra community xᵢ' = xᵢ·(rᵢ + Σⱼ aᵢⱼ·xⱼ), on the domain xᵢ ≥ 0."""
        rates = list(growth)
        rows = interactions.tolist() if hasattr(interactions, "tolist") else interactions
        rows = [listed(row) for row in rows]
        names = [f"x{k + 1}" for k in range(len(rates))] if species is None else list(species)
        variables = [Symbol(x) if isinstance(x, str) else x for x in names]
        if {len(set(variables)), len(variables), len(rows), *map(len, rows)} != {len(rates)}:
            size = len(rates)
            raise ValueError(f"{size} growth rates need {size} species and a {size}×{size} matrix")
        rounding_in([*rates, *(entry for row in rows for entry in row)])
        equations = {
            x: x * (exact(rate) + sum(exact(a) * y for a, y in zip(row, variables, strict=True)))
            for x, rate, row in zip(variables, rates, rows, strict=True)
        }
        return cls(equations, assume=assume, domain=[x >= 0 for x in variables], name="community")

    @classmethod
    def _as_read(cls, section: Section) -> Model:
        if section.is_bare:
            warn(" ".join(section.notes))
        return cls._of(section, {})

    @classmethod
    def _of(cls, section: Section, symbols: Mapping[str, Expr]) -> Model:
        made, model = cls.__new__(cls), section.model
        names = (*model.variables, *model.parameters)
        made._section, made._rounding = section, ()
        made._translator = Translator({name: symbols.get(name, Symbol(name)) for name in names})
        return made

    @cached_property
    def _system(self) -> System:
        with as_value_errors():
            return system_of(self._section)

    @property
    def variables(self) -> tuple[Expr, ...]:
        """In the order of a point's coordinates."""
        return tuple(self._translator.symbols[name] for name in self._section.model.variables)

    @property
    def parameters(self) -> tuple[Expr, ...]:
        return tuple(self._translator.symbols[name] for name in self._section.model.parameters)

    @property
    def rates(self) -> tuple[Expr, ...]:
        return tuple(map(self._translator.expression, self._system.field))

    @property
    def text(self) -> str:
        """The model in the .lv language, with every hypothesis written out."""
        return model_text(self._section)

    def subs(self, values: Mapping[Expr | str, Value]) -> Model:
        """The model with these parameters fixed at exact numbers."""
        with as_value_errors():
            rounding = rounding_in(values.values())
            texts = {name_of(key): self._translator.text(value) for key, value in values.items()}
            numbers = {name: read_number(name, text) for name, text in texts.items()}
            fixed = self._of(with_values(self._section, numbers), self._translator.symbols)
        fixed._rounding = (*self._rounding, *rounding)
        if fixed._system.assumptions.possible == FALSE:
            raise ValueError("these values contradict the model's assumptions")
        return fixed

    def dt(self, expression: Value) -> Expr:
        """The derivative along the flow, in factors."""
        translator = self._translator.including(unknowns_in([expression]))
        with as_value_errors():
            return translator.expression(self._system.rate(self._read(expression, translator)))

    def jacobian(self, at: Point | None = None) -> ImmutableMatrix:
        matrix, translator = self._jacobian(at)
        return ImmutableMatrix(matrix).applyfunc(translator.expression)

    def eigenvalues(self, at: Point) -> tuple[Expr, ...]:
        """Those of the Jacobian, each as often as its multiplicity."""
        matrix, translator = self._jacobian(at)
        return tuple(map(translator.expression, spectrum.eigenvalues(matrix)))

    def eigenvectors(self, at: Point) -> tuple[tuple[Expr, ImmutableMatrix], ...]:
        """Pairs of an eigenvalue and a vector, for parameters in general position."""
        matrix, translator = self._jacobian(at)
        return tuple(
            (translator.expression(value), vector.applyfunc(translator.expression))
            for value, vector in spectrum.eigenvectors(matrix)
        )

    def reproduction_number(self, at: Point, infections: Rates | None = None) -> Expr:
        """The spectral radius of the next-generation matrix, at a state free of infection.

        `infections` maps each infected variable to its rate of new infections. It may be left out
        if the model's text has an `infections` line.
        """
        coordinates = self._coordinates(at)
        translator = self._translator.including(unknowns_in(coordinates))
        more = (name for name in translator.symbols if name not in self._translator.symbols)
        lines = [
            "claim number",
            *clause("parameters", ", ".join(more)),
            *clause("assume", translator.texts(bounds_of(self._new(unknowns_in(coordinates))))),
            *clause("infections", self._listed_rates(infections or {}, translator)),
            f"reproduction number at ({translator.texts(coordinates)}) = 0",
        ]
        with as_value_errors():
            (block,) = read_text(self.text + "\n  ".join(lines), self._section.name).blocks
            return sympy.Max(*map(translator.expression, reproduction.radii(block.claim)))

    def sensitivities(self, expression: Expr) -> dict[Expr, Expr]:
        """For each parameter p of an expression R, the index (p/R)·∂R/∂p."""
        if not isinstance(expression, Expr) or expression == 0:
            raise ValueError("a sensitivity index needs a sympy expression that is not 0")
        used = (p for p in self.parameters if p in expression.free_symbols)
        return {p: sympy.factor(p * expression.diff(p) / expression) for p in used}

    def equilibria(self, *, timeout: float = 30) -> Equilibria:
        """Those in the domain, each with the condition under which it exists."""
        listing, complete = survey.list_equilibria(self._section, _seconds(timeout))
        convert = self._translator
        entries = (
            Equilibrium(
                tuple(map(convert.expression, rest.point)),
                convert.formula(balanced(both(listing.when, rest.when))),
                rest.indices,
            )
            for rest in listing.rests
        )
        return Equilibria(tuple(entries), complete)

    def prove(
        self,
        statement: str | Basic,
        *,
        at: Point | None = None,
        assume: Conditions = (),
        on: Conditions = (),
        using: Value | Iterable[Value] = (),
        by: Result | Iterable[Result] = (),
        infections: Rates | None = None,
        timeout: float = 30,
    ) -> Result:
        """Prove or refute a statement of the language, or that a sympy condition holds.

        `at` supplies the point that a statement such as "stable" ends with. `assume`, `on` and
        `using` are the clauses of a block. A new symbol in any of them is a further parameter.
        `by` has earlier results about this model that the proof may rest on. `infections` maps each
        infected variable to its rate of new infections, for a reproduction number.
        """
        if isinstance(statement, bool):
            raise ValueError(
                "Python has already decided this comparison; write Eq(a, b) for a == b"
            )
        given, region, hints = listed(assume), listed(on), listed(using)
        point = [] if at is None else self._coordinates(at)
        given += [at.condition] if isinstance(at, Equilibrium) else []
        own = self._translator.symbols
        new = self._new(unknowns_in([statement, *point, *given, *region, *hints]))
        translator, state = self._translator.including(new), self._section.model.variables
        given += bounds_of(symbol for symbol in new if name_of(symbol) not in state)
        region += bounds_of(symbol for symbol in new if name_of(symbol) in state)
        text = statement if isinstance(statement, str) else f"holds {translator.text(statement)}"
        lines = [
            "claim statement",
            *clause("parameters", ", ".join(n for n in translator.symbols if n not in own)),
            *clause("assume", translator.texts(given)),
            *clause("on", translator.texts(region)),
            *clause("using", translator.texts(hints)),
            *clause("infections", self._listed_rates(infections or {}, translator)),
            text.strip() + (f" ({translator.texts(point)})" if point else ""),
        ]
        with as_value_errors():
            source = read_text(self.text + "\n  ".join(lines), self._section.name)
        if len(source.blocks) != 1 or len(source.sections) != 1:
            raise ValueError("give one statement at a time")
        cited = [by] if isinstance(by, Result) else list(by)
        result, support = resting_on(source, self._own(cited), _seconds(timeout))
        rounding = rounding_in([statement, *point, *given, *region])
        return Result(result, translator, (*self._rounding, *rounding), support)

    def analyze(
        self, *, local: bool = False, timeout: float = 60, jobs: int | None = None
    ) -> Analysis:
        """Find out what can be proved, as `lvproof analyze` does."""
        with as_value_errors():
            found = survey.analyze(
                self._section, timeout=_seconds(timeout), jobs=jobs, local=local, explain=True
            )
        return Analysis(found, self._translator)

    def plot(
        self,
        values: Mapping[Expr | str, Value] | None = None,
        *,
        starts: Iterable[Point] = (),
        time: Value | None = None,
        show: str | Iterable[str] = (),
    ) -> Plot:
        """Draw the model at these parameter values. `show` takes the layers of a figure block."""
        from lvproof.figures.requests import ClauseError, amended, blank_figure, default_layers

        write, figure = self._translator, blank_figure(self._section)
        clauses = {
            "set": [f"{name_of(key)} = {write.text(v)}" for key, v in (values or {}).items()],
            "start": [f"({write.texts(self._coordinates(start))})" for start in starts],
            "time": [] if time is None else [write.text(time)],
            "show": list(map(write.text, listed(show))),
        }
        try:
            for keyword, lines in clauses.items():
                figure = amended(figure, self._section, keyword, lines) if lines else figure
        except ClauseError as error:
            raise ValueError(str(error)) from None
        layers = default_layers(len(self.variables), has_start=bool(figure.starts))
        figure = replace(figure, layers=figure.layers or layers)
        image, findings = drawn(figure, "svg")
        return Plot(image.decode(), findings, figure)

    def report(self, results: Iterable[Result], path: StrPath) -> Path:
        """Write up this model's results as a .md, .tex, .html or .pdf file."""
        report_format(path)
        name, numbered = self._section.name, []
        for number, result in enumerate(with_support(self._own(list(results))), 1):
            kinds = {"proved": "claim", "refuted": "erratum", "unknown": "conjecture"}
            kind = kinds[result.outcome.verdict]
            block = replace(result.block, kind=kind, line=number)  # type: ignore[arg-type]
            numbered.append(replace(result, file=name, block=block))
        section = replace(self._section, blocks=tuple(result.block for result in numbered))
        return write_up(SourceFile(name, "", "", (section,)), numbered, path)

    def _own(self, results: list[Result]) -> list[tuple[BlockResult, ...]]:
        """Each after the results that it rests on."""
        if not all(isinstance(own, Result) for own in results):
            raise ValueError("give results of `prove`, or findings of `analyze`")
        if any(own._result.block.claim.model != self._section.model for own in results):
            raise ValueError("a result is about another model")
        return [(*own._support, own._result) for own in results]

    def _new(self, symbols: Iterable[Expr]) -> list[Expr]:
        return [symbol for symbol in symbols if symbol not in self._translator.symbols.values()]

    def _listed_rates(self, rates: Rates, translator: Translator) -> str:
        if not isinstance(rates, Mapping):
            raise ValueError("`infections` maps each infected variable to a rate")
        return ", ".join(f"{name_of(x)}: {translator.text(rate)}" for x, rate in rates.items())

    def _read(self, value: Value, translator: Translator) -> Expr:
        model = self._section.model
        more = (name for name in translator.symbols if name not in self._translator.symbols)
        wider = replace(model, parameters=(*model.parameters, *more))
        term = read_expression(translator.text(value), wider, self._section.definitions)
        return self._system.meaning.value(term).expression

    def _coordinates(self, point: Point) -> list[Value]:
        if isinstance(point, Mapping):
            by_name = {name_of(key): value for key, value in point.items()}
            found = [by_name[name] for name in map(name_of, self.variables) if name in by_name]
        else:
            found = listed(point.point if isinstance(point, Equilibrium) else point)
        if len(found) != len(self.variables):
            raise ValueError(f"a point needs a value for each of {self.variables}")
        return found

    def _jacobian(self, at: Point | None) -> tuple[Matrix, Translator]:
        if at is None:
            return self._system.jacobian, self._translator
        coordinates = self._coordinates(at)
        translator = self._translator.including(unknowns_in(coordinates))
        with as_value_errors():
            point = tuple(self._read(value, translator) for value in coordinates)
            if self._system.true_at(self._system.analytic, point) == FALSE:
                raise ValueError("the field is undefined or not smooth at this point")
            matrix = self._system.jacobian_at(point)
            if isinstance(at, Equilibrium):
                matrix = self._given(matrix, at.condition, translator)
            return matrix, translator

    def _given(self, matrix: Matrix, condition: Basic, translator: Translator) -> Matrix:
        """With a parameter eliminated by each equation that ties parameters together."""
        parts = (part for part in sympy.And.make_args(condition) if isinstance(part, sympy.Eq))
        gaps = (self._read(part.lhs - part.rhs, translator) for part in parts)
        tied = all_zero(gap for gap in gaps if gap.free_symbols <= set(self._system.parameters))
        values = solved_equations(self._system, tied)
        return tuple(tuple(reduced(entry, values) for entry in row) for row in matrix)

    def __repr__(self) -> str:
        return self.text.rstrip()

    def _repr_latex_(self) -> str:
        pairs = zip(self.variables, self.rates, strict=True)
        lines = [rf"\frac{{d {sympy.latex(x)}}}{{dt}} &= {sympy.latex(rate)}" for x, rate in pairs]
        if given := conjuncts(both(self._system.assumptions.sure, self._system.region.sure)):
            shown = (sympy.latex(self._translator.formula(part)) for part in given)
            lines.append("&" + r",\ ".join(shown))
        return r"$\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}$"


def _seconds(timeout: float) -> float:
    if not 0 < timeout < math.inf:
        raise ValueError("the timeout must be a positive number of seconds")
    return min(timeout, 1e6)
