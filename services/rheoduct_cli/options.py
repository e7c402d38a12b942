"""Options that several commands take."""

from pathlib import Path
from typing import Annotated, Literal

import typer

AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Save = Annotated[Path | None, typer.Option(metavar="FOLDER", help="Write the results and plots into this folder.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="By default, a file named for the job.")]
Tables = Annotated[bool, typer.Option("--tables", help="Print the tables too, and every note in full.")]
Units = Annotated[
    Literal["si", "metric", "us"],
    typer.Option(help="The units in which figures are printed and saved. JSON stays in SI."),
]
