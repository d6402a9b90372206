"""`--help`, with the flags in groups."""

import click

GROUPS = {
    "The model": ("--data", "--set", "--fix", "--case", "--start"),
    "The results": ("--json", "--output", "--report", "--quiet", "--verbose"),
    "More than one answer": ("--solutions", "--pareto", "--distinct", "--repair"),
    "Batches": ("--jobs", "--sweep"),
    "Checks": ("--validate", "--check", "--baseline", "--junit", "--verify", "--certify"),
    "Limits": ("--gap", "--abs-gap", "--feas-tol", "--time-limit", "--node-limit", "--memory-limit"),
    "The search": (),
    "Study": ("--stats", "--without", "--seed"),
    "Long solves": ("--threads", "--cluster", "--checkpoint", "--checkpoint-interval"),
    "Other tools": ("--export", "-AMPL", "--schema", "--completion"),
    "This program": ("--version", "--help"),
}
OTHERS = "The search"
_FLAGS_WIDTH = 23  # characters; most flags fit, and 80 columns leave room for their help

EPILOG = """\
Examples:
  gdpsolve plant.yaml                          solve one file
  gdpsolve plant.yaml --set demand=40 -v       change data, and see everything
  gdpsolve plant.yaml --report plant.html      write a page to hand on
  gdpsolve plant.yaml --sweep price=1..9:2     see where the design changes
  gdpsolve plant.yaml --case all               compare the what-ifs
  gdpsolve models/ --jobs 4 -o results.csv     solve a folder
  gdpsolve models/ --check --junit report.xml  compare with `expect`, in CI

Exit codes:
  0 optimal   1 --check or --verify found a difference   2 bad input
  3 infeasible   4 unbounded   5 stopped or unproven   70 a bug
  130 interrupted
"""


class GroupedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        titles = {flag: title for title, flags in GROUPS.items() for flag in flags}
        rows: dict[str, list[tuple[str, str]]] = {title: [] for title in GROUPS}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                flags, text = row
                # Padded alike, so that the texts of all the groups line up.
                rows[titles.get(parameter.opts[-1], OTHERS)].append((flags.ljust(_FLAGS_WIDTH), text))
        for title, members in rows.items():
            with formatter.section(title):
                formatter.write_dl(members, col_max=_FLAGS_WIDTH)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        formatter.write_paragraph()
        formatter.write(EPILOG)
