from tests.command import command, folder, gdpsolve  # noqa: F401
