"""Compressed files and spreadsheets, as the bytes of plain text."""

import csv
import datetime
import importlib
import io
import re
import sys
import warnings
import zipfile
from typing import Any

from seqopt.runtime.errors import InputError, SeqoptWarning
from seqopt.runtime.limits import FILE_BYTES

COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
SUFFIXES = (".gz", ".bz2", ".xz", ".zst")
ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
MODULES = {"gzip": "gzip", "bz2": "bz2", "xz": "lzma", "zstd": ZSTD}
CHUNK_BYTES = 1 << 20
KEPT_DIGITS = 15
ZIP = b"PK\x03\x04"


def unpacked(name: str, data: bytes) -> tuple[bytes, str]:
    """The content, and the name of its compression if it had one."""
    kind = next((kind for magic, kind in COMPRESSIONS.items() if data.startswith(magic)), "")
    if not kind or (kind == "bz2" and data[4:10] not in (b"1AY&SY", b"\x17rE8P\x90")):
        return data, ""
    module = importlib.import_module(MODULES[kind])
    try:
        # Measured first, so that a small file that unpacks to gigabytes takes no memory.
        with module.open(io.BytesIO(data)) as stream:
            size = 0
            while chunk := stream.read(CHUNK_BYTES):
                FILE_BYTES.enforce(size := size + len(chunk), f"{name} unpacks to")
        return module.decompress(data), kind
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own
        raise InputError(f"{name}: damaged {kind} file: {error}") from None


def is_workbook(data: bytes) -> bool:
    if not data.startswith(ZIP):
        return False
    try:
        return "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def sheet_as_csv(name: str, data: bytes) -> bytes:
    """The first visible, filled sheet as CSV. With defusedxml, openpyxl expands no entity."""
    import openpyxl

    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    FILE_BYTES.enforce(sum(part.file_size for part in parts), f"{name} unpacks to")
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data))
    except Exception as error:
        raise InputError(f"{name}: damaged xlsx file: {error}") from None
    sheet = _chosen_sheet(name, book)
    out = io.StringIO()
    out.write("sep=,\n")
    first_cells: dict[str, str] = {}  # of each doubt, so that it is raised once
    for row in sheet.iter_rows():
        for cell in row:
            if cell.value is None and formulas[sheet.title][cell.coordinate].value is not None:
                raise InputError(f"{name}, cell {cell.coordinate}: a formula with no saved value")
            if doubt := _doubt(cell):
                first_cells.setdefault(doubt, cell.coordinate)
        csv.writer(out, lineterminator="\n").writerow(map(_text, row))
    for doubt, coordinate in first_cells.items():
        warnings.warn(f"{name}, cell {coordinate}: {doubt}", SeqoptWarning, stacklevel=2)
    return out.getvalue().encode()


def _chosen_sheet(name: str, book: Any) -> Any:
    filled = [s for s in book.worksheets if any(c is not None for row in s.values for c in row)]
    if not filled:
        raise InputError(f"{name} is an empty workbook")
    sheet = next((s for s in filled if s.sheet_state == "visible"), None)
    if sheet is None:
        raise InputError(f"{name}: only the hidden sheet {filled[0].title!r} has data; unhide it")
    if other := next((s for s in filled if s is not sheet), None):
        hidden = "" if other.sheet_state == "visible" else "the hidden "
        message = f"{name}: read the sheet {sheet.title!r}, and not {hidden}{other.title!r}"
        warnings.warn(message, SeqoptWarning, stacklevel=2)
    return sheet


def _text(cell: Any) -> str:
    return "" if cell.value is None else _zero_padded(cell) or str(cell.value)


def _zero_padded(cell: Any) -> str | None:
    """A whole number as a format such as 00000, 000-000 or "ID"000 shows it; else None."""
    if type(cell.value) not in (int, float) or cell.value < 0 or cell.value % 1:
        return None
    pattern = re.sub(r"\[.*?\]|_.", "", cell.number_format.split(";")[0])  # colours and padding
    parts = re.findall(r'"[^"]*"|\\.|.', pattern)
    if parts.count("0") < 2 or any(len(part) == 1 and part not in "0#-/() " for part in parts):
        return None
    digits = list(str(int(cell.value)).zfill(parts.count("0")))
    shown = [part.strip('"').removeprefix("\\") for part in parts]
    places = [k for k, part in enumerate(parts) if part in ("0", "#")]
    for place in reversed(places):
        shown[place] = digits.pop() if digits else ""
    shown[places[0]] = "".join(digits) + shown[places[0]]
    return "".join(shown)


def _doubt(cell: Any) -> str | None:
    """Why the cell's text may not be what its author typed or sees."""
    if cell.value is None:
        return None
    if isinstance(cell.value, datetime.date | datetime.time):
        return "a date; has the spreadsheet changed a name?"
    if isinstance(cell.value, int | float) and abs(cell.value) >= 10**KEPT_DIGITS:
        return f"a number, of which spreadsheets keep {KEPT_DIGITS} digits; store it as text"
    if _text(cell) != str(cell.value):
        return "a number, read as its format shows it, with any leading zeros"
    if cell.row in cell.parent.row_dimensions and cell.parent.row_dimensions[cell.row].hidden:
        return "this row is hidden or filtered out, but is read"
    return None
