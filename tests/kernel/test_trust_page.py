"""docs/trust.md names every rule that a certificate can call on, and no other."""

import re
from pathlib import Path
from typing import get_args

from lvproof.kernel.communities.rules import CommunityPlan
from lvproof.kernel.flows.nearby import Nearness
from lvproof.kernel.flows.script import Script
from lvproof.kernel.flows.stability import LocalProof
from lvproof.kernel.isolation import Isolated
from lvproof.kernel.proving import Argument, AtEquilibrium, Follow
from lvproof.kernel.refuting import Reason

PAGE = Path(__file__).parents[2] / "docs" / "trust.md"
# These only hold the rules that do the work.
HOLDERS = {Follow, AtEquilibrium}


def test_the_page_lists_exactly_the_rules():
    unions = get_args(Script)[0], LocalProof, Nearness, Argument, Reason, CommunityPlan
    rules = {rule.__name__ for union in unions for rule in set(get_args(union)) - HOLDERS}
    rules.add(Isolated.__name__)
    heads = re.findall(r"^(?:\| )?((?:`[A-Z]\w+`(?:, | and )?)+)", PAGE.read_text("utf-8"), re.M)
    assert set(re.findall(r"`(\w+)`", " ".join(heads))) == rules
