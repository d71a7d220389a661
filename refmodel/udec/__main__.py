"""Runs the `udec` command as `python -m udec`."""

import sys

from udec.cli import main

sys.exit(main())
