"""``python -m pymobb``."""

import sys

from pymobb._cli import main

if __name__ == "__main__":
    sys.exit(main())
