"""Turns the kernel's records into the arguments that a person would give. It is not trusted."""

from lvproof.exposition.telling import explained

__all__ = ["explained"]
