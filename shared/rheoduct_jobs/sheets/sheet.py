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


_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def tidied(row: Row) -> Row:
    """The row up to its last filled cell, with full-width digits, letters and brackets as ASCII."""
    while row and row[-1] is None:
        row.pop()
    return [cell.translate(_FULL_WIDTH) if isinstance(cell, str) and not cell.isascii() else cell for cell in row]
