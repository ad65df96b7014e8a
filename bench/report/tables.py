"""The standings as LaTeX and Markdown tables."""

import re

from seqopt.bench.report.statistics import COLUMNS, HOW_MEANS_ARE_TAKEN, Series

# The columns that a paper is likely to want, and that fit its width.
CHOSEN = ("method", "solved", "mean time", "× best", "proves to", "LP gap", "nodes")
IN_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\char34{}",
    "[": "{[}",  # after the end of a row it would open an argument, as would the star
    "*": "{*}",
    "×": r"$\times$",
    "≥": r"$\geq$",
    "µ": r"\textmu{}",
    "–": "--",
}


def latex_table(series: Series) -> str:
    """The series as a LaTeX table, which needs the package booktabs."""
    head, *body = ([_latex(cell) for cell in cells] for cells in _cells(series))
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{_latex(_caption(series))}}}",
        rf"\begin{{tabular}}{{l{'r' * (len(head) - 1)}}}",
        r"\toprule",
        " & ".join(head) + r" \\",
        r"\midrule",
        *(" & ".join(cells) + r" \\" for cells in body),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def markdown_table(series: Series) -> str:
    head, *body = ([_markdown(cell) for cell in cells] for cells in _cells(series))
    rule = ["---", *["---:"] * (len(head) - 1)]
    rows = (f"| {' | '.join(cells)} |" for cells in [head, rule, *body])
    return "\n".join([_markdown(_caption(series)), "", *rows]) + "\n"


def _cells(series: Series) -> list[list[str]]:
    places = [COLUMNS.index(name) for name in CHOSEN]
    return [[cells[place] for place in places] for cells in [list(COLUMNS), *series.table()]]


def _caption(series: Series) -> str:
    limit = f"The time limit is {series.time_limit:g} s."
    return f"{series.name}, by {series.size_name}. {limit} {HOW_MEANS_ARE_TAKEN}"


def _latex(text: str) -> str:
    return "".join(IN_LATEX.get(c, c if c.isprintable() else " ") for c in text)


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_{}\[\]<>#|$~&!])", r"\\\1", " ".join(text.split()))
