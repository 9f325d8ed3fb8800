"""How the kernel says no."""


class Rejected(Exception):  # noqa: N818
    """An attempted proof does not check. This says nothing about the statement itself."""


class Undefined(Rejected):
    """An expression has no value anywhere in the case at hand."""


class MalformedCertificate(Exception):  # noqa: N818
    """Stored data is not a certificate at all."""
