"""`python -m xl_facloc` is the `xl-facloc` command."""

import sys

from xl_facloc.cli import main

if __name__ == "__main__":
    sys.exit(main())
