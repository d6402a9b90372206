from tests.command import folder, gdpsolve  # noqa: F401
