"""`python -m wakescale`."""

from wakescale.cli import main

main(prog_name="wakescale")
