"""The course of an analysis: equilibria, names, types, bifurcations, regimes, and then the
fates."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TypeVar

from lvproof.analysis.equilibria import faces
from lvproof.analysis.equilibria.enclosing import (
    Enclosures,
    count_enclosed,
    enclose,
    is_at,
    needs_enclosures,
)
from lvproof.analysis.equilibria.linearisation import Local, classify, criteria, spectrum
from lvproof.analysis.equilibria.listing import Listing, Rest, completeness, find_equilibria
from lvproof.analysis.equilibria.naming import Named, name_equilibria
from lvproof.analysis.fates.absorbing import absorbing_region
from lvproof.analysis.fates.forecast import find_fates
from lvproof.analysis.fates.functions import Function, find_functions, function_questions
from lvproof.analysis.findings import Chart, Survey, undecided
from lvproof.analysis.model import structure
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.output.lv_file import assemble
from lvproof.analysis.proving.answers import Inquiry
from lvproof.analysis.proving.questions import Guesses, Question, Topic, as_long_shot
from lvproof.analysis.proving.workers import CUT_SHORT, Agenda, Rank
from lvproof.analysis.thresholds.bifurcations import Crossing, bifurcations, crossings
from lvproof.analysis.thresholds.regimes import find_regimes
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import TRUE
from lvproof.kernel.system import Vector
from lvproof.language import Section
from lvproof.language.printer import Unwritable
from lvproof.search.clock import OutOfTime
from lvproof.search.communities import FEWEST_SPECIES
from lvproof.verification.files import UsageError
from lvproof.verification.worker import Failure

Value = TypeVar("Value")
DEFAULT_SECONDS = 60.0
# One step may take this share of the whole.
STEP_SHARE = 0.25
SHORTEST_STEP = 3.0
# However many equilibria there are, guessing their types gets about this many steps in all.
STEPS_FOR_TYPES = 5
# The share of a step for each attempt to guess a bifurcation, and whether with its direction.
BIFURCATION_ATTEMPTS = (0.15, True), (0.5, True), (0.4, False)


def analyze(
    section: Section,
    *,
    timeout: float = DEFAULT_SECONDS,
    jobs: int | None = None,
    local: bool = False,
    explain: bool = False,
    name: str | None = None,
    notify: Callable[[str], object] = str,
    on_proof: Callable[[int], object] = int,
) -> Survey:
    """Prove what can be proved of a model in `timeout` seconds. Its own blocks are ignored.

    `name` is that of the resulting file. `notify` is told at once if most of the work must be
    left out, and `on_proof` how many statements are proved so far. Raises `UsageError` if the
    model has no states.
    """
    seconds = round(max(timeout * STEP_SHARE, SHORTEST_STEP), 1)
    with closing(Agenda(timeout, seconds, jobs)) as agenda:
        inquiry = Inquiry(section, agenda, seconds, explain)
        inquiry.on_proof = on_proof
        if local:
            inquiry.topics = ("equilibria", "number", "linearisation", "type", "count")
        surveyor = _Surveyor(inquiry, local)
        whole = Scope(section, seconds)
        scopes = surveyor.wait(partial(structure.scopes_of, whole), "which states to examine")
        if scopes == []:
            raise UsageError("no parameters and state satisfy the model's assumptions and domain")
        inquiry.begin_with((scopes or [whole])[0].names)
        if scopes and scopes[0].faces > faces.MOST_FACES:
            why = f"There are {scopes[0].faces:,} faces, and the limit is {faces.MOST_FACES:,}."
            inquiry.leave_open("the equilibria at which some species is absent", why)
            notify(f"{why} Only the interior equilibrium is examined.")
            charts = [surveyor.interior_only(scopes[0])]
        else:
            charts = list(surveyor.charts(scopes or [whole]))
        agenda.finish()
    findings = inquiry.findings()
    gaps = [*inquiry.gaps(), *(() if local else undecided(charts, findings, inquiry.names))]
    return assemble(section, name or f"{section.name}.lv", charts, findings, gaps, inquiry.names)


def list_equilibria(section: Section, timeout: float) -> tuple[Listing, bool]:
    """The equilibria in the domain, and whether the list was proved right for all parameters."""
    seconds = timeout / 2
    with closing(Agenda(timeout, seconds, 1)) as agenda:
        inquiry, scope = Inquiry(section, agenda, seconds, False), Scope(section, seconds)
        listing = _Surveyor(inquiry, True).listing(scope, "")
        if listing is None:
            return Listing(()), False
        inquiry.ask([completeness(scope, listing)], (), Chart(TRUE))
        agenda.finish()
    return listing, bool(inquiry.findings()) and listing.when == TRUE


def _guarded(job: Callable[[], Value]) -> Value | Failure:
    try:
        return job()
    except OutOfTime:
        return Failure("time", "It took too long.")
    except (Rejected, Unwritable) as error:
        return Failure("error", f"It is out of reach: {error}.")


def _guesses(job: Callable[[], list[Question]]) -> Guesses:
    return Guesses(tuple(job()))


def _complete_list(scope: Scope, listing: Listing) -> list[Question]:
    return [completeness(scope, listing)]


def _solve(scope: Scope) -> Listing | None:
    return faces.face_by_face(scope) or find_equilibria(scope, False)


class _Surveyor:
    def __init__(self, inquiry: Inquiry, local: bool) -> None:
        self.inquiry, self.agenda, self.local = inquiry, inquiry.agenda, local
        self._labels: dict[tuple[Vector, object], str] = {}
        self._sites: dict[Rest, Local] = {}
        # Off a level of the conserved totals, equilibria are not isolated.
        self._has_level = False
        section = inquiry.section
        own = (*section.model.variables, *section.model.parameters)
        stems = {
            name.rstrip("0123456789_") for name in (*own, *(d.name for d in section.definitions))
        }
        self._stem = next((stem for stem in "EPQZ" if stem not in stems), "E")

    def wait(self, job: Callable[[], Value], what: str) -> Value | None:
        return self.inquiry.value(self.agenda.result(partial(_guarded, job)), what)

    def charts(self, scopes: Sequence[Scope]) -> Iterator[Chart]:
        if scopes[0].names.levels:
            # A symbolic level stands for all of them, if its equilibria can be read.
            found = self.agenda.result(partial(_guarded, partial(_solve, scopes[0])))
            if isinstance(found, Listing) and found.is_readable:
                yield self.survey(scopes[0], 0, found)
                return
            scopes = scopes[1:]
            self.inquiry.begin_with(scopes[0].names)
        self._has_level = bool(scopes[0].totals)
        for number, scope in enumerate(scopes):
            yield (chart := self.survey(scope, number))
            # If one level could not be solved, all the levels together cannot be.
            if scope.totals and all(site.rest.enclosed for site in chart.sites) and chart.sites:
                return

    def survey(self, scope: Scope, number: int, exact: Listing | None = None) -> Chart:
        chart, inquiry = Chart(scope.on, len(scope.totals)), self.inquiry
        where = f" on {inquiry.names.describe(scope.on)}" if scope.on != TRUE else ""

        def later(job: Callable[[], list[Question]], topic: Topic, what: str) -> None:
            guessing = partial(_guarded, partial(_guesses, job))
            inquiry.ask_later(guessing, topic, what, (number, -1), chart)

        if number == 0:
            later(partial(structure.jacobian, scope), "linearisation", "the Jacobian")
            if not self.local:
                later(partial(structure.invariant_sets, scope), "invariant", "invariant sets")
        exact = exact or self.listing(self._named(scope), where)
        listing, reached = self._with_enclosures(scope, exact, number, where)
        if listing.by_faces:
            inquiry.ask([completeness(scope, listing)], (number, -1), chart)
            self.agenda.begin()
        else:
            listing = self._with_names(scope, listing, chart, number)
            if exact is not None:
                whole = replace(listing, rests=tuple(r for r in listing.rests if r in exact.rests))
                job = partial(_complete_list, self._named(scope), whole)
                later(job, "equilibria", f"the equilibria{where}")
            inquiry.ask(count_enclosed(scope, listing), (number, -1), chart)
        self._classify(self._named(scope), listing, chart, number)
        leading = (site.label for site in chart.sites if reached and is_at(site.rest, reached))
        chart.reached = next(leading, "")
        if not scope.is_numerical:
            splitting = partial(find_regimes, self._named(scope), chart.sites)
            chart.regimes = self.wait(splitting, f"the regimes{where}") or chart.regimes
            guesses = Guesses(chart.regimes.questions, chart.regimes.names)
            inquiry.take(guesses, (number, len(chart.sites)), chart)
        if not self.local and number == 0 and not scope.totals:
            self._bifurcations(scope, chart, number)
        is_foreseen = any(question.topic == "fate" for question in chart.asked)
        if not self.local and scope.long_term and not is_foreseen:
            self._long_term(scope, chart, number, where)
        return chart

    def _named(self, scope: Scope) -> Scope:
        return replace(scope, names=self.inquiry.names)

    def _with_enclosures(
        self, scope: Scope, exact: Listing | None, number: int, where: str
    ) -> tuple[Listing, tuple[float, ...] | None]:
        """And the state to which the start seems to lead."""
        listing, everywhere = exact or Listing(()), needs_enclosures(scope, exact)
        has_start = scope.is_numerical and scope.section.starts and not listing.by_faces
        if (number and self._has_level) or not (everywhere or (has_start and number == 0)):
            return listing, None
        earlier = [rest for rest in self._sites if rest.enclosed] if everywhere else []
        job = partial(enclose, scope, [*listing.rests, *earlier], everywhere)
        found = self.wait(job, f"a numerical search for equilibria{where}") or Enclosures()
        return replace(listing, rests=(*earlier, *found.rests, *listing.rests)), found.reached

    def _with_names(self, scope: Scope, listing: Listing, chart: Chart, number: int) -> Listing:
        new = [(self._label(rest), rest) for rest in listing.rests if rest not in self._sites]
        job = partial(name_equilibria, self._named(scope), new)
        named = self.agenda.result(partial(_guarded, job)) if new else None
        if not isinstance(named, Named):
            return listing
        self.inquiry.take(Guesses(named.questions, named.names), (number, -1), chart)
        shown = {rest: rest for rest in (*self._sites, *named.rests)}
        return replace(listing, rests=tuple(shown[rest] for rest in listing.rests))

    def _bifurcations(self, scope: Scope, chart: Chart, number: int) -> None:
        inquiry = self.inquiry

        def begin(place: Rank, crossing: Crossing, attempt: int) -> None:
            weight, directed = BIFURCATION_ATTEMPTS[attempt]
            job = partial(_guarded, partial(bifurcations, self._named(scope), crossing, directed))
            receiver = partial(end, place, crossing, attempt)
            inquiry.plan(job, "bifurcation", place, receiver, weight, min(attempt, 1))

        def end(place: Rank, crossing: Crossing, attempt: int, found: Guesses | Failure) -> None:
            label, last = crossing.site.label, 2 if crossing.kind.counts.center == 2 else 1
            if not isinstance(found, Failure) or found is CUT_SHORT or attempt == last:
                inquiry.take(inquiry.value(found, f"a bifurcation at {label}"), place, chart)
                return
            if attempt:
                inquiry.value(found, f"the direction of the Hopf bifurcation at {label}")
            begin(place, crossing, attempt + 1)

        for place, crossing in enumerate(crossings(chart.sites)):
            begin((number, place), crossing, 0)

    def interior_only(self, scope: Scope) -> Chart:
        chart = Chart(scope.on)
        job = partial(faces.interior, scope, "E1", self.local)
        site = self.wait(job, "the interior equilibrium")
        if site is not None:
            chart.sites = [site]
            self.inquiry.ask(site.questions, (), chart)
        else:
            why = "None was found. It is sought only in a Lotka–Volterra model with numbers."
            self.inquiry.leave_open("the interior equilibrium", why)
        return chart

    def listing(self, scope: Scope, where: str) -> Listing | None:
        what = f"the equilibria{where}"
        found = self.agenda.result(partial(_guarded, partial(_solve, scope)))
        if isinstance(found, Listing) or found is CUT_SHORT:
            return self.inquiry.value(found, what)
        if found is not None and not scope.section.model.parameters:
            return self.inquiry.value(found, what)
        generic = self.wait(partial(find_equilibria, scope, True), what)
        if generic is not None and generic.when != TRUE:
            why = "There are too many special cases. Giving parameters signs or values would help."
            self.inquiry.leave_open(f"{what}, unless {scope.names.describe(generic.when)}", why)
        return generic

    def _label(self, rest: Rest) -> str:
        key = rest.point, rest.when if rest.indices else None
        return self._labels.setdefault(key, f"{self._stem}{len(self._labels) + 1}")

    def _classify(self, scope: Scope, listing: Listing, chart: Chart, number: int) -> None:
        """One equilibrium's proofs go before the next one's guesses, in case time runs out."""
        inquiry, places = self.inquiry, {rest: k for k, rest in enumerate(listing.rests)}
        new = [(self._label(rest), rest) for rest in listing.rests if rest not in self._sites]
        has_enclosures = any(rest.enclosed for rest in listing.rests)
        weight = min(1, STEPS_FOR_TYPES / max(len(new), 1))
        hurried = replace(scope, seconds=scope.seconds * weight)

        def settle(site: Local) -> None:
            self._sites[site.rest] = site
            inquiry.learn(site.names)
            inquiry.ask(site.questions, (number, places[site.rest]), chart)

        def begin(method: Callable[..., Local | None], label: str, rest: Rest) -> None:
            job, receiver = partial(method, hurried, label, rest), partial(end, method, label, rest)
            inquiry.plan(partial(_guarded, job), "type", (number, places[rest]), receiver, weight)

        def end(method: object, label: str, rest: Rest, site: Local | Failure | None) -> None:
            if isinstance(site, Local):
                settle(site)
                if site.obstacle:
                    inquiry.leave_open(f"the type of {label}", site.obstacle)
            elif method is classify:
                failure = site or Failure("time", "There are too many cases.")
                inquiry.value(failure, f"the type of {label} in every case")
                begin(criteria, label, rest)
            else:
                settle(Local(label, rest))

        if listing.by_faces:
            self._classify_faces(scope, new)
        known = [
            (self._sites[r].questions, (number, k)) for r, k in places.items() if r in self._sites
        ]
        if listing.by_faces and len(scope.section.model.variables) >= FEWEST_SPECIES:
            inquiry.ask_together(known, chart)
        else:
            for questions, place in known:
                inquiry.ask(questions, place, chart)
        for label, rest in (pair for pair in new if pair[1] not in self._sites):
            if rest.is_described and has_enclosures:
                settle(Local(label, rest))
                continue
            begin(classify, label, rest)
            job = partial(_guarded, partial(_guesses, partial(spectrum, hurried, label, rest)))
            what, place = f"the eigenvalues at {label}", (number, places[rest])
            inquiry.ask_later(job, "linearisation", what, place, chart)
        self.agenda.run_until(lambda: all(rest in self._sites for _, rest in new))
        chart.sites = [self._sites[rest] for rest in listing.rests]

    def _classify_faces(self, scope: Scope, new: list[tuple[str, Rest]]) -> None:
        # Guessing takes less time than sending the points. Exact counts need a worker's deadline.
        sites = faces.classify_all(scope, new, False)
        guessed = {site.label for site in sites}
        if doubtful := [pair for pair in new if pair[0] not in guessed]:
            job = partial(faces.classify_all, scope, doubtful, True)
            counted = self.wait(job, f"the types of {len(doubtful)} equilibria")
            sites += counted or (Local(*pair) for pair in doubtful)
        self._sites |= {site.rest: site for site in sites}

    def _long_term(self, scope: Scope, chart: Chart, number: int, where: str) -> None:
        if number == 0:
            region = self.wait(partial(absorbing_region, self._named(scope)), "an absorbing region")
            self.inquiry.take(region, (number, -1), chart)
        scope, sites = self._named(scope), chart.sites
        if any(site.rest.enclosed for site in sites):
            sites = [site for site in sites if not site.rest.is_described]
        job = partial(find_functions, scope, chart.regimes.cells, sites)
        functions: list[Function] = self.wait(job, f"conserved and monotone functions{where}") or []
        for place, function in enumerate(functions):
            self.inquiry.ask(
                function_questions(function, chart.regimes.cells), (number, place), chart
            )
        forecast = partial(find_fates, scope, chart.regimes, sites, functions)
        fates = self.wait(forecast, f"the long-term behaviour{where}")
        # Beyond the orthant, nobody may care; so what fails there is not dwelt on.
        fates = [as_long_shot(question) if number else question for question in fates or ()]
        self.inquiry.ask(fates, (number, len(chart.sites)), chart)
