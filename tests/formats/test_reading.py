import random
import re
from importlib.util import find_spec
from pathlib import Path

import pytest

from lvproof.formats import format_of, read_model
from lvproof.language import InputError

SAMPLES = Path(__file__).parent / "samples"
EACH_SAMPLE = pytest.mark.parametrize(
    "sample",
    [
        SAMPLES / "grazing.ode",
        pytest.param(
            SAMPLES / "vessel.xml",
            marks=pytest.mark.skipif(not find_spec("libsbml"), reason="needs the sbml extra"),
        ),
    ],
    ids=lambda path: path.name,
)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.ODE", "", "xppaut"),
        ("a.ode.txt", "", "xppaut"),
        ("a.sbml", "", "sbml"),
        ("download", " <sbml/>", "sbml"),
        ("a.txt", "x' = x", "lv"),
    ],
)
def test_the_format_is_recognised(tmp_path: Path, name: str, text: str, expected: str) -> None:
    (tmp_path / name).write_text(text)
    assert format_of(tmp_path / name) == expected


@EACH_SAMPLE
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_line_ends_change_nothing(
    tmp_path: Path, sample: Path, encoding: str
) -> None:
    copy = tmp_path / sample.name
    copy.write_text(sample.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert [*read_model(copy).texts.values()] == [*read_model(sample).texts.values()]


def mutated(text: str, generator: random.Random) -> str:
    """With a few words or signs deleted, or replaced by others of their kind from the same text."""
    tokens = re.findall(r'"[^"\n]*"|(?<=>)\w+|<\w+/>|[\w.]+|\s+|.', text)
    for _ in range(generator.randint(1, 2)):
        index = generator.choice([i for i, token in enumerate(tokens) if token.strip()])
        alike = [token for token in tokens if token[:1].isalnum() == tokens[index][0].isalnum()]
        tokens[index] = generator.choice(["", "0", '"0"', *generator.choices(alike, k=6)])
    return "".join(tokens)


@EACH_SAMPLE
def test_mutated_input_gives_a_model_or_a_located_error(tmp_path: Path, sample: Path) -> None:
    generator, path, outcomes = random.Random(1), tmp_path / sample.name, set()
    for attempt in range(300):
        text = mutated(sample.read_text(encoding="utf-8"), generator)
        path.write_text(text, encoding="utf-8")
        try:
            assert read_model(path, symbolic=attempt % 2 == 0).sections[0].model.variables
            outcomes.add("read")
        except InputError as error:
            assert 1 <= error.diagnostics[0].line <= text.count("\n") + 1
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
