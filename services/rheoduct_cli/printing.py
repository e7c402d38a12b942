"""Tables, progress and kinds on a terminal. Users' text is printed as it is, never read as markup."""

import contextlib
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table

from rheoduct_jobs.display import figure, pretty_unit
from rheoduct_jobs.json_object import Json


def console(*, stderr: bool = False) -> Console:
    return Console(markup=False, highlight=False, emoji=False, stderr=stderr)


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2))


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]], *, title: str = "", wrap: bool = False) -> None:
    """Unless it may `wrap`, a table runs past the terminal's edge rather than have a number cut short."""
    cells = [[cell if isinstance(cell, str) else figure(cell) for cell in row] for row in rows]
    table = Table(*header, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in table.columns:
        column.overflow = "fold"
    for row in cells:
        table.add_row(*row)
    screen = console()
    if not wrap:
        screen.height = screen.height  # A dumb terminal takes a width only together with a height.
        screen.width = max(
            screen.width, sum(max(map(cell_len, column)) + 3 for column in zip(header, *cells, strict=True))
        )
    screen.print()
    if title:
        screen.print(title, style="bold")
    screen.print(table)


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator[Callable[..., None]]:
    """A function of the share done, and of a remark, that moves a bar on standard error."""
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    screen = console(stderr=True)
    columns = (BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=screen, transient=True, disable=not screen.is_terminal) as bar:
        task = bar.add_task(label, total=1)
        yield lambda share, remark="": bar.update(task, completed=share, description=f"{label} {remark}")


def print_kind(kind: Json) -> None:
    from rheoduct_jobs.views.reference import input_rows

    screen = console()
    screen.print(f"{kind['name']}: {kind['title']}", style="bold")
    screen.print(f"{kind['description']}\n{kind['method']}")
    print_table(["input", "unit", "default", "meaning"], input_rows(kind["input_schema"]), wrap=True)
    values = [(name, pretty_unit(out["unit"]), out["label"]) for name, out in kind["outputs"]["values"].items()]
    if values:
        print_table(["value", "unit", "meaning"], values, wrap=True)
    print_table(
        ["table", "columns"], [(name, ", ".join(of)) for name, of in kind["outputs"]["tables"].items()], wrap=True
    )
    screen.print("\n" + "\n".join(kind["references"]))
    screen.print(
        f"\nAn example to copy. `rheoduct kinds {kind['name']} --example > job.yaml` saves it.\n", style="bold"
    )
    print_example(kind)


def print_example(kind: Json) -> None:
    """No line is folded, since that would part a number from its unit."""
    import yaml

    print(
        yaml.safe_dump(kind["example"], sort_keys=False, default_flow_style=None, allow_unicode=True, width=1000),
        end="",
    )
