"""`python -m lvproof`."""

import sys

from lvproof.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
