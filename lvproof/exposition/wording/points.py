"""Names for the long coordinates of a point, where the author has given none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from lvproof.exposition.wording.notation import size
from lvproof.kernel import claims
from lvproof.kernel.terms import Abbreviation
from lvproof.language.source import Block, Definition

_LONGEST_UNNAMED = 4


def with_a_named_point(
    block: Block, definitions: Sequence[Definition]
) -> tuple[Block, list[Abbreviation]]:
    """The same claim, and the new names in it."""
    claim, statement = block.claim, block.claim.statement
    if not isinstance(statement, claims.Stability | claims.Saddle):
        return block, []
    declared = (*claim.model.variables, *claim.model.parameters, *claim.parameters)
    taken = {name.replace("_", "") for name in (*declared, *(d.name for d in definitions))}
    point = tuple(
        Abbreviation(f"{x}_e", (), coordinate)
        if size(coordinate) > _LONGEST_UNNAMED and x.isalpha() and f"{x}e" not in taken
        else coordinate
        for x, coordinate in zip(claim.model.variables, statement.point, strict=True)
    )
    names = [p for p in point if isinstance(p, Abbreviation) and p not in statement.point]
    return replace(block, claim=replace(claim, statement=replace(statement, point=point))), names
