import random

import pytest

from lvproof.analysis.proving import answers as inquiry
from lvproof.analysis.survey import analyze
from lvproof.kernel.check import replay
from lvproof.kernel.claims import Equilibria, Manifolds, Stability
from lvproof.language import read_text


def community(growth, rows, *, domain=True):
    names = [f"x{k}" for k in range(len(growth))]
    text = f"model m\nspecies {', '.join(names)}\ngrowth {growth}\ninteractions {rows}\n"
    text += f"domain {', '.join(f'{x} >= 0' for x in names)}\n" * domain
    return read_text(text, "m.lv").sections[0]


def dominant(size):
    """A diagonally dominant matrix."""
    rng, places = random.Random(size), range(size)
    return [[-4 * size if i == j else rng.randint(-3, 3) for j in places] for i in places]


def stated(survey, kind):
    claims = (result.block.claim for result in survey.results)
    return [claim for claim in claims if isinstance(claim.statement, kind)]


def assert_replays_from_its_text(survey):
    blocks = read_text(survey.text, "found.lv").blocks
    for block, result in zip(blocks, survey.results, strict=True):
        assert block.claim == result.block.claim
        assert replay(block.claim, result.outcome.certificate).verdict == "proved"


def test_every_equilibrium_is_typed_whatever_the_batches(monkeypatch):
    section = community([1] * 6, dominant(6))
    survey = analyze(section, local=True, jobs=1)
    (listed,) = stated(survey, Equilibria)
    points = [family.point for family in listed.statement.families]
    assert len(points) > 32
    assert [claim.statement.point for claim in stated(survey, Manifolds)] == points
    assert not survey.gaps
    assert_replays_from_its_text(survey)
    monkeypatch.setattr(inquiry, "BATCH", 7)
    assert analyze(section, local=True, jobs=2).text == survey.text


def test_a_zero_eigenvalue_is_counted_exactly():
    survey = analyze(community([0, 1, 1, 1, 1], dominant(5)), local=True)
    assert stated(survey, Manifolds)[0].statement.center == 1
    assert not survey.gaps


def test_without_a_domain_all_states_are_listed_too():
    survey = analyze(community([1, 1, 1, 1, -1], dominant(5), domain=False), local=True)
    assert [len(claim.statement.families) for claim in stated(survey, Equilibria)] == [16, 32]
    assert len(stated(survey, Manifolds)) == 32


@pytest.mark.parametrize("size", [4, 5])
def test_an_equilibrium_on_a_face_may_be_globally_stable(size):
    survey = analyze(community([1] * (size - 1) + [-1], dominant(size)))
    (claim,) = (c for c in stated(survey, Stability) if c.statement.kind == "globally stable")
    assert claim.statement.point[-1].value == 0


def test_fifty_species_get_the_interior_equilibrium_and_its_global_stability():
    rows, notices = dominant(50), []
    survey = analyze(community([-sum(row) for row in rows], rows), notify=notices.append)
    assert f"{2**50:,} faces" in notices[0]
    (claim,) = stated(survey, Stability)
    assert claim.statement.kind == "globally stable"
    assert {coordinate.value for coordinate in claim.statement.point} == {1}
    assert_replays_from_its_text(survey)
