import json
from collections import Counter
from pathlib import Path
from random import Random
from typing import Any

import pytest

from lvproof.kernel.errors import MalformedCertificate
from lvproof.language import InputError, read_text
from lvproof.verification import certificates
from lvproof.verification.certificates import Entry, parse_certificates
from lvproof.verification.replay import parse_blocks

TEXTS = {"models/m.lv": "model m\nparameters α > 0\nx' = α*x\n"}
MAIN = 'include "models/m.lv"\nclaim rest\n  equilibrium (0)\n'
ENTRY = Entry("a.lv", "rest", "proved", {"steps": [1, ["two"]]})


@pytest.fixture
def written(tmp_path: Path) -> bytes:
    source = read_text(MAIN, "a.lv", TEXTS)
    certificates.write_certificates(tmp_path / "out.json", [source], [ENTRY])
    return (tmp_path / "out.json").read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_what_was_written_is_read_back_with_its_includes(written: bytes, encoding: str) -> None:
    stored = parse_certificates(written.decode("ascii").encode(encoding))
    assert stored.sources == {"a.lv": MAIN, **TEXTS}
    assert stored.entries == (ENTRY,)
    assert list(parse_blocks(stored)) == [("a.lv", "rest")]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "format version is 3"),
        ({"version": True}, "whole number"),
        ({"sources": {"a.lv": 1}}, "must be a string"),
        ({"sources": {"a.lv": MAIN, **TEXTS, "extra.lv": MAIN}}, "neither"),
        ({"files": ["b.lv"]}, "must be a name"),
        ({"files": []}, 'not in "files"'),
        ({"claims": [vars(ENTRY)] * 2}, "two certificates"),
        ({"claims": [{**vars(ENTRY), "verdict": "unknown"}]}, '"proved" or "refuted"'),
        ({"claims": [{**vars(ENTRY), "id": "a\n  accepted"}]}, "control character"),
        ({"claims": [{**vars(ENTRY), "certificate": None}]}, "must be an object"),
    ],
)
def test_a_wrong_shape_is_named(written: bytes, change: dict[str, Any], message: str) -> None:
    with pytest.raises(MalformedCertificate, match=message):
        parse_blocks(parse_certificates(json.dumps(json.loads(written) | change).encode()))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        pytest.param(b"", "not JSON", id="empty"),
        pytest.param(b"\x89PNG\xff\xfe", "not JSON", id="binary"),
        pytest.param(b"[]", "not a certificate file", id="list"),
        pytest.param(b'{"version": NaN}', "not a number", id="nan"),
        pytest.param(b'{"version": 1, "version": 1}', "twice", id="repeated key"),
        pytest.param(b"9" * 5000, "digits", id="long number"),
        pytest.param(b"[" * 401 + b"]" * 401, "nesting", id="deep"),
        pytest.param(b"[" * 20_000, "nesting", id="very deep"),
    ],
)
def test_what_is_not_a_certificate_file_is_refused(data: bytes, message: str) -> None:
    with pytest.raises(MalformedCertificate, match=message):
        parse_certificates(data)


def test_size_is_limited(written: bytes, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(certificates, "MAX_BYTES", len(written) - 1)
    with pytest.raises(MalformedCertificate, match="larger than the limit"):
        parse_certificates(written)


def with_a_value_replaced(item: Any, random: Random) -> Any:
    if isinstance(item, dict | list) and item and random.random() < 0.8:
        key = random.choice(list(item) if isinstance(item, dict) else range(len(item)))
        item[key] = with_a_value_replaced(item[key], random)
        return item
    return random.choice([None, 0, 1.5, True, "", "a.lv", "\ud800", [], [[]], {}, {"a.lv": {}}])


def with_bytes_changed(data: bytes, random: Random) -> bytes:
    start = random.randrange(len(data))
    filler = random.choice([b"", random.randbytes(2), random.choice(data.split()), b"\\", b'"'])
    return data[:start] + filler + data[start + random.randrange(6) :]


def test_a_mutated_file_gives_a_result_or_one_of_our_errors(written: bytes) -> None:
    random, outcomes = Random(0), Counter[str]()
    for _ in range(400):
        reshaped = json.dumps(with_a_value_replaced(json.loads(written), random)).encode()
        for data in (reshaped, with_bytes_changed(written, random)):
            try:
                parse_blocks(parse_certificates(data))
                outcomes["read"] += 1
            except (MalformedCertificate, InputError) as error:
                outcomes[type(error).__name__] += 1
    assert outcomes.keys() == {"read", "MalformedCertificate", "InputError"}
