"""The command that sets two jobs side by side."""

from typing import TYPE_CHECKING, Annotated

import typer

from rheoduct_cli.backends import Url, reader
from rheoduct_cli.ids import short_id
from rheoduct_cli.options import Units
from rheoduct_cli.printing import console, print_table

if TYPE_CHECKING:
    from rheoduct_jobs.views.comparison import Part


def compare(
    first: Annotated[str, typer.Argument(metavar="JOB", help="A, from which changes are counted.")],
    second: Annotated[str, typer.Argument(metavar="JOB", help="B.")],
    url: Url = None,
    units: Units = "si",
    same: Annotated[bool, typer.Option("--same", help="Also print what is the same in both.")] = False,
) -> None:
    """Set two jobs side by side: their main results, and the inputs, warnings and other results that differ."""
    from rheoduct_jobs.views import comparison

    place, screen = reader(url), console()
    jobs = place.job(first), place.job(second)
    compared = comparison.compare(*jobs, units, with_same=same)
    for name, job, trouble in zip("AB", jobs, compared.troubles, strict=True):
        design = f" ({job['design']}, revision {job['revision']})" if job["design"] else ""
        screen.print(
            f"{name}: {job['kind']} {job['status']}: job {short_id(job['id'])}{design}", style="bold", soft_wrap=True
        )
        if trouble:
            screen.print(trouble, style="red")
    _print(compared.headline)
    _print(compared.inputs)
    if not compared.inputs.rows:
        print("\nNothing differs." if compared.is_same else "\nThe inputs are the same.")
    for name, lines in zip("AB", compared.warnings, strict=True):
        for line in lines:
            screen.print(" ".join([f"\nOnly in {name} ({line.code}):", line.message, *line.details]), style="yellow")
    _print(compared.results)
    if compared.tables:
        screen.print(f"\nTables that differ: {', '.join(compared.tables)}.")
    for part in compared.same:
        _print(part)


def _print(part: "Part") -> None:
    if not part.rows:
        return
    columns = {
        part.title: [row.label for row in part.rows],
        "unit": [row.unit for row in part.rows],
        **{
            name: [f"{row.sides[side]}\n{row.spreads[side]}".strip() for row in part.rows]
            for side, name in enumerate("AB")
        },
        "change": [row.change for row in part.rows],
    }
    filled = {heading: cells for heading, cells in columns.items() if any(cells)}
    print_table(list(filled), zip(*filled.values(), strict=True), wrap=True)
    if part.is_cut:
        print(f"There are more than these {len(part.rows)}. `rheoduct show ID --json` has them all.")
