"""Two arguments for asymptotic stability that need no minors of a characteristic polynomial."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Given, Nearby, Settled
from lvproof.kernel.flows.nearby import Approach, Nearness
from lvproof.kernel.flows.orders import blocks_of, leading_minors, part, require_metzler
from lvproof.kernel.flows.script import Ceiling, Script, run
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import all_of, both, closure, compare
from lvproof.kernel.record import Role
from lvproof.kernel.spectrum import all_stable
from lvproof.kernel.system import Vector

if TYPE_CHECKING:
    from lvproof.kernel.flows.stability import Conclusion, Site


def _need_stability(conclusion: Conclusion) -> None:
    if conclusion not in ("stable", "asymptotically stable"):
        raise Rejected("this argument does not give that conclusion")


@dataclass(frozen=True)
class Metzler:
    """The eigenvalues of the Jacobian at P are those of its diagonal blocks, once it is block
    triangular. A block with no negative entry off its diagonal is stable if the leading minors of
    its negative are positive. `places` has a variable of each such block; for the others the
    criterion is that of Routh and Hurwitz."""

    approach: Approach
    nearness: tuple[Nearness, ...]
    places: tuple[int, ...]

    def check(self, site: Site, conclusion: Conclusion) -> None:
        _need_stability(conclusion)
        site.require_approach(self.approach, site.near(self.nearness), site.region.sure)
        matrix = site.linearised()
        for block in blocks_of(matrix):
            own = part(matrix, block)
            if set(block).isdisjoint(self.places):
                site.require(Role.CRITERION, all_stable(own))
            else:
                require_metzler(site.context, site.given, own)
                site.require(Role.REMOVAL, all_of(compare(m, ">") for m in leading_minors(own)))


@dataclass(frozen=True)
class Attractor:
    """By `script`, solutions from the region stay in a set X for as long as they are near P.

    Let K be a compact part of the closure of X near P, through each point of which a solution runs
    backwards in K. If the `ceilings` leave K no point but P, then P is asymptotically stable.

    For were it unstable, arcs from ever nearer P to one small sphere would have as a limit a
    backward orbit from that sphere, and its closure would be such a K. So is each limit set.
    """

    approach: Approach
    nearness: tuple[Nearness, ...]
    script: Script
    ceilings: tuple[Ceiling, ...]

    @staticmethod
    def backward_set(passing: Solution) -> Solution:
        """K stands as its limit set. Of the rules about limit sets only `Ceiling` holds for K,
        since solutions may leave it forwards."""
        passing.need_first_moments()
        around = both(closure(passing.always, passing.system.state), passing.nearby)
        return passing.only(Given).knowing(Settled()).supposing(Nearby(around))

    def require_one_point(self, point: Vector, passing: Solution) -> None:
        within = self.backward_set(passing)
        for ceiling in self.ceilings:
            within = within.after(ceiling)
        within.require_in_the_limit(Role.LIMIT, within.system.is_at(point))

    def check(self, site: Site, conclusion: Conclusion) -> None:
        _need_stability(conclusion)
        site.system.require_declared(*((c.expression, c.bound) for c in self.ceilings))
        near = site.near(self.nearness)
        site.require_approach(self.approach, near, site.region.sure)
        goal = partial(self.require_one_point, site.point)
        run(site.passing(near, site.region.possible), self.script, goal)
