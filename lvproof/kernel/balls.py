"""What the kernel's uses of Arb's ball arithmetic share."""

from __future__ import annotations

from flint import arb

# In bits, tried in turn.
PRECISIONS = (64, 256, 2048)


def whole_power(ball: arb, power: int) -> arb:
    """Arb's own power is not finite on a ball around zero."""
    result = arb(1)
    for bit in f"{abs(power):b}":
        result = result * result * ball if bit == "1" else result * result
    return result if power >= 0 else 1 / result
