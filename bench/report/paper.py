"""Tables and figures for a paper, as files."""

import re
from collections.abc import Iterator
from pathlib import Path

from seqopt.bench.report.figures import draw_for_paper
from seqopt.bench.report.latex import latex_figure, latex_file, latex_table
from seqopt.bench.report.statistics import Series
from seqopt.bench.report.tables import Cell, Table, summary_table, times_table
from seqopt.instances.values.output import make_folder, write_text

TABLES = {"time": times_table, "summary": summary_table}
# The charts that a paper gets, and what their captions say that they show.
FIGURES = {
    "time": "Time to prove the answer. Points are medians, and bars span the runs.",
    "profile": (
        "Performance profile. A curve gives the share of the instances that the method solved "
        "within a factor of the time of the fastest method on each."
    ),
    "convergence": (
        "Convergence: each method's best solution and proved bound during one run. The grey line "
        "is the best solution of any run. A method without a curve reported neither, or failed."
    ),
}


def write_for_paper(all_series: list[Series], folder: Path) -> Iterator[Path]:
    make_folder(folder)
    tables, markdown, figures = [], [], []
    slugs = [_slug(series.name) for series in all_series]
    for number, (series, slug) in enumerate(zip(all_series, slugs, strict=True), 1):
        numbered = f"{number}-{slug}".rstrip("-")
        # A label without the number stays the same when the suite gains a series.
        label = slug if slug and slugs.count(slug) == 1 else numbered
        for kind, make in TABLES.items():
            tables.append(latex_table(table := make(series), f"tab:{label}-{kind}"))
            markdown.append(_markdown_table(table))
        for chart, shown in FIGURES.items():
            stem = f"{numbered[:60]}-{chart}"
            for suffix in ("pdf", "svg"):
                draw_for_paper(series, chart, path := folder / f"{stem}.{suffix}")
                yield path
            caption = f"{shown} {series.description} {series.limits}"
            figures.append(latex_figure(f"{stem}.pdf", caption, f"fig:{label}-{chart}"))
    files = {
        "tables.tex": latex_file(tables),
        "tables.md": "\n".join(markdown),
        "figures.tex": latex_file(figures),
    }
    for name, text in files.items():
        write_text(folder / name, text)
        yield folder / name


def _slug(name: str) -> str:
    return "-".join(re.findall(r"[a-z0-9]+", name.lower()))


def _markdown_table(table: Table) -> str:
    head = [_markdown(column.heading) for column in table.columns]
    rule = ["---", *["---:"] * (len(head) - 1)]
    body = [list(map(_markdown_cell, cells)) for cells in table.rows]
    rows = "\n".join(f"| {' | '.join(cells)} |" for cells in [head, rule, *body])
    notes = [f"<sup>{mark}</sup> {_markdown(note)}" for mark, note in table.used_notes.items()]
    return "\n\n".join([_markdown(table.caption), rows, *notes]) + "\n"


def _markdown_cell(cell: Cell) -> str:
    return (f"<sup>{','.join(cell.marks)}</sup> " if cell.marks else "") + _markdown(cell.text)


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_{}\[\]<>#|$~&!])", r"\\\1", " ".join(text.split()))
