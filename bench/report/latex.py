"""Tables and figures as LaTeX. It needs the packages booktabs and, for figures, graphicx."""

import unicodedata
from collections.abc import Iterable, Iterator

from seqopt.bench.report.tables import Cell, Column, Table, by_formulation, width

# In digits of the tables' font: the text of the class `article`, and one column of two.
PAGE_WIDTH, COLUMN_WIDTH = 80, 53
PAGE_LINES, HEAD_LINES, MOST_ROWS = 48, 6, 32
MOST_WAITING = 12
GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
SYMBOLS = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", GREEK.split(), strict=True)) | {
    "×": "times",
    "≥": "geq",
    "≤": "leq",
    "±": "pm",
    "→": "to",
    "µ": "mu",
    "†": "dagger",
}
IN_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"$\\{name}$" for character, name in SYMBOLS.items()},
    **{letter: letter for letter in "ßæÆœŒøØłŁ\N{EM DASH}“”\u2018\u2019…"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "[": "{[}",  # after the end of a row it would open an argument, as would the star
    "*": "{*}",
    "–": "--",
}
# The combining accents that LaTeX's default font has.
ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def latex_file(floats: list[str]) -> str:
    """The floats in a row. LaTeX holds back only a few dozen, so now and then it must set them."""
    starts = range(0, len(floats), MOST_WAITING)
    return "\n\\clearpage\n".join("\n".join(floats[s : s + MOST_WAITING]) for s in starts)


def latex_table(table: Table, label: str) -> str:
    """The table as a float. A wide one is set in parts, and a long one in several floats."""
    pages: list[list[Table]] = [[]]
    for part in table.parts(PAGE_WIDTH, MOST_ROWS):
        if pages[-1] and _lines([*pages[-1], part]) > PAGE_LINES:
            pages.append([])
        pages[-1].append(part)
    floats = [_float(pages[0], _escaped(table.caption), label)]
    for number, parts in enumerate(pages[1:], 2):
        floats.append(_float(parts, rf"Table~\ref{{{label}}}, continued.", f"{label}-{number}"))
    return "\n".join(floats)


def latex_figure(file: str, caption: str, label: str) -> str:
    lines = [
        r"\begin{figure}[tbp]",
        r"\centering",
        rf"\includegraphics{{{file}}}",
        rf"\caption{{{_escaped(caption)}}}",
        rf"\label{{{label}}}",
        r"\end{figure}",
    ]
    return "\n".join(lines) + "\n"


def _notes_of(parts: list[Table]) -> dict[str, str]:
    return dict(sorted(item for part in parts for item in part.used_notes.items()))


def _lines(parts: list[Table]) -> int:
    """About how many lines the parts take, with their notes."""
    notes = sum(1 + len(note) // PAGE_WIDTH for note in _notes_of(parts).values())
    return notes + sum(HEAD_LINES + len(part.rows) for part in parts)


def _float(parts: list[Table], caption: str, label: str) -> str:
    # The starred float spans both columns of a paper that has two, and is the same in any other.
    kind = "table*" if any(width(part.columns) > COLUMN_WIDTH for part in parts) else "table"
    lines = [
        rf"\begin{{{kind}}}[tbp]",
        rf"\caption{{{caption}}}",
        rf"\label{{{label}}}",
        r"\smallskip\centering\footnotesize\setlength{\tabcolsep}{3.5pt}",
        "\n\\par\\medskip\n".join(map(_tabular, parts)),
        *_notes(_notes_of(parts)),
        rf"\end{{{kind}}}",
    ]
    return "\n".join(lines) + "\n"


def _tabular(table: Table) -> str:
    first = "l" if table.columns[0].name == "method" else "r"
    lines = [
        rf"\begin{{tabular}}{{{first}{'r' * (len(table.columns) - 1)}}}",
        r"\toprule",
        *_head(table.columns),
        r"\midrule",
        *(_row(map(_cell, cells)) for cells in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines)


def _head(columns: list[Column]) -> Iterator[str]:
    """Each formulation above its back ends, then the columns' names, then their units."""
    headings, rules, start = [], "", 1
    for formulation, under in by_formulation(columns):
        headings.append(rf"\multicolumn{{{len(under)}}}{{c}}{{{_escaped(formulation)}}}")
        if formulation:
            rules += rf"\cmidrule(lr){{{start}-{start + len(under) - 1}}}"
        start += len(under)
    if rules:
        yield from (_row(headings), rules)
    yield _row(_escaped(column.short_name) for column in columns)
    if any(column.unit for column in columns):
        yield _row(_escaped(f"({column.unit})") if column.unit else "" for column in columns)


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cell(cell: Cell) -> str:
    """The marks stand in front, so that the digits of a column stay aligned."""
    return _raised(",".join(cell.marks)) + _escaped(cell.text)


def _notes(notes: dict[str, str]) -> Iterator[str]:
    if notes:
        yield r"\par\smallskip\raggedright"
    for mark, note in notes.items():
        yield rf"{_raised(mark)}{_escaped(note)}\par"


def _raised(text: str) -> str:
    return rf"\textsuperscript{{{_escaped(text)}}}\," if text else ""


def _escaped(text: str) -> str:
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(character: str) -> str:
    """The character for pdfLaTeX. One that it cannot set is named by its code point."""
    if character in IN_LATEX:
        return IN_LATEX[character]
    if character.isspace() or not character.isprintable():
        return " "
    if character.isascii():
        return character
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in ACCENTS:
        return rf"\{ACCENTS[accents[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}]"
