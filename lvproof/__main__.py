"""`python -m lvproof`, and the console script."""

import gc
import sys

from lvproof.cli.main import main


def run() -> None:
    # Importing sympy makes many objects and little garbage. Collecting less often, and not at
    # all on the way out, saves a sixth of a short run.
    gc.set_threshold(100_000)
    exit_status = main()
    gc.freeze()
    sys.exit(exit_status)


if __name__ == "__main__":
    run()
