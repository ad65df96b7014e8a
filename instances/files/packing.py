"""Compressed files and spreadsheets, as the bytes of plain text."""

import csv
import datetime
import importlib
import io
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
    """The first filled sheet as CSV. With defusedxml, openpyxl expands no entity."""
    import openpyxl

    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    FILE_BYTES.enforce(sum(part.file_size for part in parts), f"{name} unpacks to")
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data))
    except Exception as error:
        raise InputError(f"{name}: damaged xlsx file: {error}") from None
    filled = [s for s in book.worksheets if any(c is not None for row in s.values for c in row)]
    if not filled:
        raise InputError(f"{name} is an empty workbook")
    sheet, *others = filled
    if others:
        message = f"{name}: read the sheet {sheet.title!r}, and not {others[0].title!r}"
        warnings.warn(message, SeqoptWarning, stacklevel=2)
    out = io.StringIO()
    out.write("sep=,\n")
    for row in sheet.iter_rows():
        for cell in row:
            if cell.value is None and formulas[sheet.title][cell.coordinate].value is not None:
                raise InputError(f"{name}, cell {cell.coordinate}: a formula with no saved value")
        csv.writer(out, lineterminator="\n").writerow(_text(name, cell) for cell in row)
    return out.getvalue().encode()


def _text(name: str, cell: Any) -> str:
    if isinstance(cell.value, datetime.date | datetime.time):
        message = f"{name}, cell {cell.coordinate}: a date; has the spreadsheet changed a name?"
        warnings.warn(message, SeqoptWarning, stacklevel=2)
    return "" if cell.value is None else str(cell.value)
