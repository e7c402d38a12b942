"""One grid of cells."""

from dataclasses import dataclass

Cell = str | float | None
Row = list[Cell]


@dataclass(frozen=True)
class Sheet:
    """`rows[i]` is row i + 1 of the file. An empty cell is None, and a row ends at its last filled cell."""

    name: str
    """Empty for a text file."""
    rows: list[Row]
    assumptions: tuple[str, ...] = ()


def trimmed(row: Row) -> Row:
    while row and row[-1] is None:
        row.pop()
    return row
