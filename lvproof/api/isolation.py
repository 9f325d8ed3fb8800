"""Keeps the caller's switches, such as `sympy.evaluate(False)`, out of what the API computes."""

from __future__ import annotations

from inspect import isfunction
from typing import TypeVar

from lvproof.kernel.settings import own_settings

Kind = TypeVar("Kind", bound=type)


def isolated(kind: Kind) -> Kind:
    """Run each method and property of the class under the libraries' default settings."""
    guarded = own_settings()
    for name, member in list(vars(kind).items()):
        if isfunction(member):
            setattr(kind, name, guarded(member))
        elif isinstance(member, classmethod):
            setattr(kind, name, classmethod(guarded(member.__func__)))
        elif isinstance(member, property) and member.fget is not None:
            setattr(kind, name, property(guarded(member.fget)))
    return kind
