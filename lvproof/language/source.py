"""What a `.lv` file holds, once read."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from lvproof.kernel.claims import Claim, Infections, Model, Point
from lvproof.kernel.terms import Condition, Term
from lvproof.language.diagnostics import Diagnostic

Kind = Literal["claim", "lemma", "theorem", "erratum", "conjecture"]
LayerKind = Literal[
    "series",
    "orbits",
    "field",
    "nullclines",
    "equilibria",
    "levels",
    "surface",
    "region",
    "drift",
    "lyapunov",
    "branches",
    "regimes",
]


@dataclass(frozen=True)
class Definition:
    """A `let`. In `body`, each of `arguments` is a `Name`."""

    name: str
    arguments: tuple[str, ...]
    body: Term


@dataclass(frozen=True)
class Block:
    """`citations` are the places in the source that it checks, such as "Proposition 2".

    `rests_on` has the IDs of its `by` lines: earlier blocks of the same model. `heading` is the
    title of the `section` in which this is the first block.
    """

    id: str
    kind: Kind
    caption: str
    claim: Claim
    hints: tuple[Term | Condition, ...]
    line: int
    text: str
    citations: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    rests_on: tuple[str, ...] = ()
    heading: str = ""


@dataclass(frozen=True)
class Heading:
    """A `section` line with its notes. The blocks and figures on later lines stand under it."""

    title: str
    line: int
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Layer:
    """One `show` line of a figure."""

    kind: LayerKind
    terms: tuple[Term, ...] = ()
    condition: Condition | None = None


@dataclass(frozen=True)
class Method:
    """A way to integrate. Only the adaptive one has no `step`."""

    name: Literal["adaptive", "rk4", "euler"]
    step: Term | None = None


@dataclass(frozen=True)
class Mark:
    """What a theorem says of one point of a bifurcation diagram. The parameter comes last."""

    words: str
    point: tuple[float, ...]


@dataclass(frozen=True)
class Figure:
    """A picture of a model at given parameter values: numerical evidence, never proof."""

    id: str
    caption: str
    model: Model
    layers: tuple[Layer, ...]
    values: tuple[tuple[str, Term], ...] = ()
    starts: tuple[Point, ...] = ()
    time: tuple[Term, Term] | None = None
    methods: tuple[Method, ...] = ()
    axes: tuple[str, ...] = ()
    window: tuple[tuple[str, Term, Term], ...] = ()
    supports: tuple[str, ...] = ()
    citations: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    line: int = 0
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True)
class Omission:
    """A place in the source that no block checks, and why."""

    citation: str
    reason: str


@dataclass(frozen=True)
class Section:
    """A model with its abbreviations and the blocks about it.

    `defaults` and `starts` are for plots and numerical work; no proof sees them. `velocities`
    pairs a variable of a higher-order equation with the one for its derivative. If `is_bare`,
    the parameters were not declared, and `notes` say how the text was read. `infections` serve
    the blocks that have none of their own.
    """

    name: str
    caption: str
    model: Model
    definitions: tuple[Definition, ...]
    blocks: tuple[Block, ...]
    figures: tuple[Figure, ...] = ()
    notes: tuple[str, ...] = ()
    defaults: tuple[tuple[str, Term], ...] = ()
    starts: tuple[Point, ...] = ()
    velocities: tuple[tuple[str, str], ...] = ()
    is_bare: bool = False
    infections: Infections = ()


@dataclass(frozen=True)
class SourceFile:
    """`texts` maps the name of this file, and of each file that it includes, to its text.

    `warnings` show how text was read that may have been meant otherwise.
    """

    name: str
    title: str
    source: str
    sections: tuple[Section, ...]
    texts: dict[str, str] = field(default_factory=dict, compare=False)
    notes: tuple[str, ...] = ()
    omissions: tuple[Omission, ...] = ()
    headings: tuple[Heading, ...] = ()
    warnings: tuple[Diagnostic, ...] = field(default=(), compare=False)

    @property
    def blocks(self) -> tuple[Block, ...]:
        return tuple(block for section in self.sections for block in section.blocks)
