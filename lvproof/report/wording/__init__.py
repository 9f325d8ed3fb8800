"""From the kernel's account of a proof to the sentences that a reader expects."""
