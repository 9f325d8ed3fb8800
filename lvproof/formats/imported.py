"""A model as another tool's file gives it, before it is written as `.lv` text."""

from __future__ import annotations

from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from lvproof.formats.building import names_used
from lvproof.formats.errors import RefusedError
from lvproof.kernel.terms import Term


@dataclass(frozen=True)
class Helper:
    """A named quantity or function. One that cannot be read matters only if it is needed."""

    body: Term | RefusedError
    line: int
    arguments: tuple[str, ...] = ()

    @property
    def uses(self) -> list[str]:
        used = () if isinstance(self.body, RefusedError) else names_used(self.body)
        return [name for name in dict.fromkeys(used) if name not in self.arguments]


@dataclass
class ImportedModel:
    """`parameters` are the numbers that `--symbolic` frees; None marks one without a value."""

    title: str = ""
    rates: dict[str, Term] = field(default_factory=dict)
    start: dict[str, Term] = field(default_factory=dict)
    parameters: dict[str, Term | None] = field(default_factory=dict)
    helpers: dict[str, Helper] = field(default_factory=dict)
    nonnegative: list[str] = field(default_factory=list)
    duration: Term | None = None
    notes: list[str] = field(default_factory=list)

    def reached_from(self, names: list[str]) -> set[str]:
        """`names`, and every name that they depend on through helpers."""
        reached, pending = set(names), list(names)
        while pending:
            helper = self.helpers.get(pending.pop())
            fresh = [name for name in (helper.uses if helper else ()) if name not in reached]
            reached.update(fresh)
            pending += fresh
        return reached

    def usable_helpers(self) -> list[str]:
        """The helpers that can be written, each after those that it uses.

        Raises the refusal of any that the equations or the start depend on.
        """
        roots = [*self.rates.values(), *self.start.values()]
        needed = self.reached_from([name for term in roots for name in names_used(term)])
        for name, helper in self.helpers.items():
            if name in needed and isinstance(helper.body, RefusedError):
                raise helper.body
        graph = {
            name: [used for used in helper.uses if used in self.helpers]
            for name, helper in self.helpers.items()
        }
        try:
            ordered = list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            circle = error.args[1]
            raise RefusedError(
                f"these are defined in a circle: {', '.join(circle)}", self.helpers[circle[0]].line
            ) from error
        usable: dict[str, None] = {}
        for name in ordered:
            readable = not isinstance(self.helpers[name].body, RefusedError)
            if readable and all(used in usable for used in graph[name]):
                usable[name] = None
        return list(usable)
