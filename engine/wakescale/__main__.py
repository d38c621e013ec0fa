"""`python -m wakescale`."""

from wakescale.cli import run

run()
