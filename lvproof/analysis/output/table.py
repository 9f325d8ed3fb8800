"""The findings in words, regime by regime. Only what the kernel proved is stated as a fact."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from sympy import Expr

from lvproof.analysis.algebra.names import Glossary
from lvproof.analysis.algebra.signs import Cell, contains, cover, formula_of, given_signs, size
from lvproof.analysis.equilibria.linearisation import Local
from lvproof.analysis.findings import Chart, Survey
from lvproof.analysis.proving.questions import Question
from lvproof.analysis.thresholds.regimes import Regime
from lvproof.kernel import claims
from lvproof.kernel.formulas import FALSE, TRUE, Formula, all_of, compare, conjuncts
from lvproof.language.printer import print_expr, print_formula, print_math
from lvproof.search.arithmetic.points import approximate

# In characters. The reader is told where to find a longer one.
LONGEST_FORMULA = 400
_SHORT_NUMBER = 4
_LONGEST_FUNCTION = 70


@dataclass(frozen=True)
class Row:
    """What holds in one regime: something of each equilibrium, and of all solutions."""

    condition: str
    equilibria: dict[str, list[str]]
    solutions: list[str]


def is_global(question: Question) -> bool:
    statement = question.statement
    return isinstance(statement, claims.Stability) and statement.kind == "globally stable"


class Table:
    """One chart's findings, less those that a stronger one makes idle."""

    def __init__(self, survey: Survey, chart: Chart, quote: str = "") -> None:
        """Each condition is put between two of `quote`."""
        self.survey, self.chart, self.names, self._quote = survey, chart, survey.names, quote
        topics = ("type", "count", "bound", "stability", "function", "fate")
        proved = survey.proved(*topics, chart=chart)  # type: ignore[arg-type]
        idle = {lemma for question in proved if is_global(question) for lemma in question.by}
        self.about: dict[str, list[Question]] = {}
        for question in proved:
            if question.name != "rate" and not (is_global(question) and question in idle):
                self.about.setdefault(question.about, []).append(question)
        self.general = self.about.get("", [])

    @cached_property
    def is_counted(self) -> bool:
        """Whether the enclosed equilibria, each proved to be one, are as many as there are."""
        enclosed = [site for site in self.chart.sites if site.rest.enclosed]
        has_count = any(q.topic == "count" and not q.counted for q in self.general)
        return has_count and all(site.label in self.about for site in enclosed)

    @cached_property
    def sites(self) -> list[Local]:
        """An enclosure that was not proved is left out, and so is a description that is idle."""
        is_described = bool(self.survey.proved("equilibria", chart=self.chart))
        has_boxes = any(site.rest.enclosed for site in self.chart.sites)
        is_idle = self.is_counted or (has_boxes and not is_described)
        return [
            site
            for site in self.chart.sites
            if not (site.rest.enclosed and site.label not in self.about)
            and not (site.rest.is_described and is_idle)
        ]

    @cached_property
    def complete(self) -> Formula:
        """For which parameters the list of equilibria is proved complete."""
        proved = self.survey.proved("equilibria", chart=self.chart)
        return TRUE if self.is_counted else proved[0].when if proved else FALSE

    def describe(self, formula: Formula) -> str:
        parts = map(print_formula, conjuncts(self.names.stated(formula)))
        return ", ".join(f"{self._quote}{part}{self._quote}" for part in parts)

    def clause(self, formula: Formula, word: str = "if") -> str:
        return "" if formula == TRUE else f" {word} {self.describe(formula)}"

    def said(self, question: Question, cell: Cell, known: Formula = TRUE) -> Iterator[str]:
        """The finding with the conditions that the cell leaves, unless it rules them out."""
        left, given = given_signs(question.condition, cell), conjuncts(known)
        if left != FALSE:
            rest = all_of(part for part in conjuncts(left) if part not in given)
            shown = (
                part for part in conjuncts(question.on) if part not in conjuncts(self.chart.on)
            )
            yield (question.words + self.clause(all_of(shown), "on") + self.clause(rest))

    def throughout(self) -> list[str]:
        """What holds of all solutions, whatever the parameters."""
        always = [question for question in self.general if question.condition == TRUE]
        applying = [q for own in self.about.values() for q in own if q.when == TRUE or q.indices]
        is_settled = any(is_global(q) and q.condition == TRUE for q in applying)
        return self._of_solutions(always, {}, is_settled or self._is_always_settled())

    def _is_always_settled(self) -> bool:
        return all(self._is_settled(regime.cell) for regime in self.chart.regimes.each)

    def _is_settled(self, cell: Cell) -> bool:
        proved = (q for own in self.about.values() for q in own if is_global(q))
        return any(given_signs(question.condition, cell) == TRUE for question in proved)

    def _of_solutions(self, questions: Iterable[Question], cell: Cell, settled: bool) -> list[str]:
        """Once an equilibrium attracts everything, the means to that end are left out."""

        def is_telling(question: Question) -> bool:
            if question.topic == "function" and question.name != "conserved":
                return not settled and len(question.words) <= _LONGEST_FUNCTION
            if question.name == "no_cycles":
                return not settled
            if question.topic == "count":
                return bool(question.counted)
            return not (settled and question.topic == "fate")

        lines = (words for q in filter(is_telling, questions) for words in self.said(q, cell))
        found = list(dict.fromkeys(lines))
        return [own for own in found if " if " not in own or own.partition(" if ")[0] not in found]

    @cached_property
    def rows(self) -> list[Row]:
        """Regimes that differ in no equilibrium and no fate share a row, where one condition
        does."""
        varying = [question for question in self.general if question.condition != TRUE]
        functions = [question for question in varying if question.topic == "function"]
        others = [question for question in varying if question.topic != "function"]

        def of_solutions(questions: list[Question], cell: Cell) -> list[str]:
            return self._of_solutions(questions, cell, self._is_settled(cell))

        contents = [
            (regime.cell, (self._of_equilibria(regime), of_solutions(others, regime.cell)))
            for regime in sorted(self.chart.regimes.each, key=self.complexity)
        ]
        met = [regime.cell for regime in self.chart.regimes.each if regime.is_met]
        found = []
        for place, (_, shared) in enumerate(contents):
            if any(earlier == shared for _, earlier in contents[:place]):
                continue
            alike = [cell for cell, own in contents if own == shared]
            for cell in cover(alike, [cell for cell, own in contents if own != shared]):
                if met and not any(contains(cell, own) for own in met):
                    continue
                first, *more = (
                    of_solutions(functions, own) for own in alike if contains(cell, own)
                )
                common = [line for line in first if all(line in other for other in more)]
                condition = self.describe(formula_of(cell))
                found.append(Row(condition, shared[0], common + shared[1]))
        return found

    @cached_property
    def unchanging(self) -> dict[str, list[str]]:
        """The equilibria of which every regime says the same."""
        first, *others = map(self._of_equilibria, self.chart.regimes.each)
        return {k: words for k, words in first.items() if all(o.get(k) == words for o in others)}

    def complexity(self, regime: Regime) -> tuple[int, int, int]:
        """A story goes from fewer equilibria, and fewer unstable directions, to more."""
        present = regime.present(self.sites)
        counts = [own for site in present for own in regime.counts(site)]
        return len(present), sum(c.unstable for c in counts), sum(c.center for c in counts)

    def _of_equilibria(self, regime: Regime) -> dict[str, list[str]]:
        numbers = {
            question.counted: getattr(question.statement, "number", 0)
            for question in self.general
            if question.counted and given_signs(question.when, regime.cell) == TRUE
        }
        return {
            site.label: self.of_equilibrium(site, regime.cell, site.label in numbers)
            for site in regime.possible(self.sites)
            if numbers.get(site.label) != 0 and not self.is_remainder(site)
        }

    def is_remainder(self, site: Local) -> bool:
        """Whether it describes those that may lie outside the enclosures."""
        return site.rest.is_described and any(own.rest.enclosed for own in self.sites)

    def of_equilibrium(self, site: Local, cell: Cell, is_counted: bool = False) -> list[str]:
        rest, known = site.rest, set(conjuncts(site.rest.when))
        applying = [q for q in self.about.get(site.label, ()) if given_signs(q.when, cell) != FALSE]
        types = [q for q in applying if q.topic == "type"]
        # A type that needs no further condition here leaves no room for the others.
        sure = [q for q in types if set(conjuncts(given_signs(q.when, cell))) <= known][:1]
        applying = [q for q in applying if q in (sure or types) or q not in types]
        counts = [q.statement for q in sure or types if isinstance(q.statement, claims.Manifolds)]
        is_open = any(own.center > self.chart.totals and not own.unstable for own in counts)

        def is_novel(question: Question) -> bool:
            """Local stability is worth saying where neither the type nor global stability tells."""
            if question.topic != "stability":
                return True
            return (not counts or (is_open and question.long_shot)) and not any(
                map(is_global, applying)
            )

        novel = filter(is_novel, applying)
        lines = (words for question in novel for words in self.said(question, cell, rest.when))
        found = list(dict.fromkeys(lines))
        if found and not (is_counted or rest.near or given_signs(rest.when, cell) == TRUE):
            found[0] = f"where it exists, {found[0]}"
        return found or ["type not settled"]

    def thresholds(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for role in (role for site in self.sites for role in site.roles):
            found.setdefault(self.names.describe(compare(role.factor, "=")), []).append(role.words)
        return found

    def point(self, site: Local) -> str:
        rest = site.rest
        point = rest.near or rest.point
        rounded = f"({', '.join(map(_coordinate, point))})"
        if rounded != print_math(rest.point) and not any(value.free_symbols for value in point):
            return f"about {rounded}"
        indices = f" for {', '.join(index.name for index in rest.indices)}" if rest.indices else ""
        text = print_math(rest.shown or rest.point) + indices + self.clause(rest.when, "where")
        if self.is_remainder(site):
            short = text if len(text) <= 2 * _LONGEST_FUNCTION else "a family that --json gives"
            return f"any others are in {short}"
        if rest.indices and len(text) > LONGEST_FORMULA:
            return f"a family whose formula has {len(text):,} characters, which --json gives"
        return text


def _coordinate(value: Expr) -> str:
    is_long = not value.free_symbols and size(value) > _SHORT_NUMBER
    return f"{approximate(value):.6g}" if is_long else print_expr(value)


def _exact(value: Expr) -> str:
    if value.is_Rational:
        return f"{value.p}/{value.q}" if value.q > 1 else str(value.p)
    return print_expr(value)


def grouped(pairs: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Labels that have the same text share it."""
    groups: dict[str, list[str]] = {}
    for label, text in pairs:
        groups.setdefault(text, []).append(label)
    return [(", ".join(labels), text) for text, labels in groups.items()]


def chart_data(survey: Survey, chart: Chart) -> dict[str, object]:
    """For `--json`. Points and their conditions are in the model's own parameters."""
    table, plain = Table(survey, chart), Glossary()
    entries = [
        {
            "label": site.label,
            "point": list(map(_exact, site.rest.point)),
            "indices": [index.name for index in site.rest.indices],
            "where": plain.describe(site.rest.when),
            "implicit": site.rest.implicit,
            "near": [None if x.free_symbols else approximate(x) for x in site.rest.near or ()],
        }
        for site in table.sites
    ]
    return {
        "on": survey.names.describe(chart.on),
        "complete": table.complete == TRUE,
        "entries": entries,
        "reached": chart.reached,
        "thresholds": table.thresholds(),
        "regimes": [vars(row) for row in table.rows],
    }
