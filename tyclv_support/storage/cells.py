"""CSV cells that pandas and R read as they are, and that read back exactly, or from a spreadsheet's copy."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import encoding_of

_HEAD = 20  # rows in which the header is sought, since a title may have been put above it


def number_cell(number: float) -> str:
    if math.isnan(number):
        return "-NaN" if math.copysign(1, number) < 0 else "NaN"
    return repr(number).replace("inf", "Inf")


def cell_text(cell: str) -> str:
    """The inverse of ``csv_text``."""
    return cell.removeprefix("'")


def write_rows(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        csv.writer(file).writerows(rows)


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(1024)
    if start.startswith(b"PK\x03"):
        raise InputError("is a spreadsheet's own file with a CSV's name; save it as CSV UTF-8")
    return encoding_of(start).replace("utf-8", "utf-8-sig")


class Sheet:
    """A CSV file whose header has the column ``marker``. If it has not, ``columns`` is empty."""

    def __init__(self, path: Path, marker: str) -> None:
        self._path, self._encoding = path, _encoding(path)
        self._decimal_marks: set[str] = set()
        self.columns: list[str] = []
        self.line = self._header = 0
        for self._delimiter in ",;\t":
            for row in islice(self._rows(), _HEAD):
                if marker in (names := [cell.strip() for cell in row]):
                    self.columns, self._header = names, self.line
                    return

    def _rows(self) -> Iterator[list[str]]:
        with self._path.open(encoding=self._encoding, newline="") as file:
            reader = csv.reader(file, delimiter=self._delimiter)
            try:
                for row in reader:
                    self.line = reader.line_num
                    yield row
            except UnicodeDecodeError as error:
                raise InputError(
                    f"has text in an unknown code page (byte {error.object[error.start]:#x}); "
                    "save it as CSV UTF-8"
                ) from None

    def rows(self) -> Iterator[list[str]]:
        """Those under the header, less any that are blank, each as long as the header."""
        for row in self._rows():
            if self.line > self._header and any(map(str.strip, row)):
                yield row + [""] * (len(self.columns) - len(row))

    def number(self, cell: str, column: str) -> int | float:
        """With a decimal point or a decimal comma. In a file with both, one of them groups thousands."""
        self._decimal_marks |= {mark for mark in ".," if mark in cell}
        if len(self._decimal_marks) > 1:
            raise InputError(
                f"line {self.line}: {cell!r} mixes commas and points with the file's other numbers"
            )
        try:
            return int(cell) if re.fullmatch(r"\s*-?[0-9]+\s*", cell) else float(cell.replace(",", "."))
        except ValueError:
            raise InputError(f"line {self.line}: {cell!r} in the column {column} is not a number") from None
