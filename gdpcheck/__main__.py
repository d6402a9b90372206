"""``python -m gdpcheck``."""

from gdpcheck.command import main

main()
