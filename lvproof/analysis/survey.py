"""The course of an analysis: equilibria, their types, regimes, functions, and then the fates."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TypeVar

from lvproof.analysis.equilibria import faces
from lvproof.analysis.equilibria.linearisation import Local, classify, criteria, spectrum
from lvproof.analysis.equilibria.listing import Listing, Rest, completeness, find_equilibria
from lvproof.analysis.fates.forecast import find_fates
from lvproof.analysis.fates.functions import Function, find_functions, function_questions
from lvproof.analysis.findings import Chart, Survey
from lvproof.analysis.model import structure
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.output.lv_file import assemble
from lvproof.analysis.proving.answers import Inquiry
from lvproof.analysis.proving.questions import Question, Topic, as_long_shot, describe
from lvproof.analysis.proving.workers import CUT_SHORT, Agenda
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
            inquiry.topics = ("equilibria", "linearisation", "type")
        surveyor = _Surveyor(inquiry, local)
        whole = Scope(section, seconds)
        scopes = surveyor.wait(partial(structure.scopes_of, whole), "which states to examine")
        if scopes == []:
            raise UsageError("no parameters and state satisfy the model's assumptions and domain")
        if scopes and scopes[0].faces > faces.MOST_FACES:
            why = f"There are {scopes[0].faces:,} faces, and the limit is {faces.MOST_FACES:,}."
            inquiry.leave_open("the equilibria at which some species is absent", why)
            notify(f"{why} Only the interior equilibrium is examined.")
            charts = [surveyor.interior_only(scopes[0])]
        else:
            charts = [surveyor.survey(scope, k) for k, scope in enumerate(scopes or [whole])]
        agenda.finish()
    return assemble(
        section, name or f"{section.name}.lv", charts, inquiry.findings(), inquiry.gaps()
    )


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


def _complete_list(scope: Scope, listing: Listing) -> list[Question]:
    return [completeness(scope, listing)]


def _solve(scope: Scope) -> Listing | None:
    return faces.face_by_face(scope) or find_equilibria(scope, False)


class _Surveyor:
    def __init__(self, inquiry: Inquiry, local: bool) -> None:
        self.inquiry, self.agenda, self.local = inquiry, inquiry.agenda, local
        self._labels: dict[tuple[Vector, object], str] = {}
        self._sites: dict[Rest, Local] = {}

    def wait(self, job: Callable[[], Value], what: str) -> Value | None:
        return self.inquiry.value(self.agenda.result(partial(_guarded, job)), what)

    def survey(self, scope: Scope, number: int) -> Chart:
        chart, inquiry = Chart(scope.on), self.inquiry
        where = f" on {describe(scope.on)}" if scope.on != TRUE else ""

        def later(job: Callable[[], list[Question]], topic: Topic, what: str) -> None:
            inquiry.ask_later(partial(_guarded, job), topic, what, (number, -1), chart)

        if number == 0:
            later(partial(structure.jacobian, scope), "linearisation", "the Jacobian")
            if not self.local:
                later(partial(structure.invariant_sets, scope), "invariant", "invariant sets")
        listing = self.listing(scope, where)
        if listing is not None:
            if listing.by_faces:
                inquiry.ask([completeness(scope, listing)], (number, -1), chart)
                self.agenda.begin()
            else:
                job = partial(_complete_list, scope, listing)
                later(job, "equilibria", f"the equilibria{where}")
            self._classify(scope, listing, chart, number)
        if scope.section.model.parameters:
            splitting = partial(find_regimes, scope, chart.sites)
            chart.regimes = self.wait(splitting, f"the regimes{where}") or chart.regimes
        is_foreseen = any(question.topic == "fate" for question in chart.asked)
        if not self.local and scope.long_term and not is_foreseen:
            self._long_term(scope, chart, number, where)
        return chart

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
            self.inquiry.leave_open(f"{what}, unless {describe(generic.when)}", why)
        return generic

    def _label(self, rest: Rest) -> str:
        key = rest.point, rest.when if rest.indices else None
        return self._labels.setdefault(key, f"E{len(self._labels) + 1}")

    def _classify(self, scope: Scope, listing: Listing, chart: Chart, number: int) -> None:
        """One equilibrium's proofs go before the next one's guesses, in case time runs out."""
        inquiry, places = self.inquiry, {rest: k for k, rest in enumerate(listing.rests)}
        new = [(self._label(rest), rest) for rest in listing.rests if rest not in self._sites]
        weight = min(1, STEPS_FOR_TYPES / max(len(new), 1))
        hurried = replace(scope, seconds=scope.seconds * weight)

        def settle(site: Local) -> None:
            self._sites[site.rest] = site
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
            begin(classify, label, rest)
            job = partial(_guarded, partial(spectrum, hurried, label, rest))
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
        job = partial(find_functions, scope, chart.regimes.cells, chart.sites)
        functions: list[Function] = self.wait(job, f"conserved and monotone functions{where}") or []
        for place, function in enumerate(functions):
            self.inquiry.ask(
                function_questions(function, chart.regimes.cells), (number, place), chart
            )
        forecast = partial(find_fates, scope, chart.regimes, chart.sites, functions)
        fates = self.wait(forecast, f"the long-term behaviour{where}")
        # Beyond the orthant, nobody may care; so what fails there is not dwelt on.
        fates = [as_long_shot(question) if number else question for question in fates or ()]
        self.inquiry.ask(fates, (number, len(chart.sites)), chart)
