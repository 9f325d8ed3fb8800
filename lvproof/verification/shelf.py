"""Certificates of one file, which become theorems when a later proof cites them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from lvproof.kernel.check import Theorem, replay
from lvproof.kernel.claims import Claim
from lvproof.kernel.errors import MalformedCertificate, Rejected

Stored = Mapping[str, tuple[Claim, dict[str, Any]]]


class Shelf(Mapping[str, Theorem]):
    """`stored` is in the order of the file. A certificate sees only those before it."""

    def __init__(self, stored: Stored, replayed: dict[str, Theorem] | None = None) -> None:
        self._stored = stored
        self._replayed = {} if replayed is None else replayed

    def before(self, name: str) -> Shelf:
        names = list(self._stored)
        kept = {other: self._stored[other] for other in names[: names.index(name)]}
        return Shelf(kept, self._replayed)

    def __getitem__(self, name: str) -> Theorem:
        claim, certificate = self._stored[name]
        if name not in self._replayed:
            try:
                self._replayed[name] = replay(claim, certificate, earlier=self.before(name))
            except (Rejected, MalformedCertificate) as error:
                raise Rejected(f"the proof rests on {name}, which is rejected") from error
        return self._replayed[name]

    def __contains__(self, name: object) -> bool:
        return name in self._stored

    def __iter__(self) -> Iterator[str]:
        return iter(self._stored)

    def __len__(self) -> int:
        return len(self._stored)
