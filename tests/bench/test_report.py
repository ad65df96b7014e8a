"""The report, and the tables and figures for a paper, on stores that are written directly."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

import seqopt
from seqopt.bench import store
from seqopt.bench.job import Measurement
from seqopt.bench.plan import make_plan
from seqopt.bench.report.latex import latex_file, latex_table
from seqopt.bench.report.styles import styles_of
from seqopt.bench.report.tables import summary_table, times_table
from seqopt.bench.suite import read_suite

CAUSE = "IndexError: row_3 is 100% <full>"


def group(parameters, more=""):
    return f'[[instances]]\nfamily = "random"\nparameters = {{ {parameters} }}\n{more}\n'


def solved(entry):
    return {"outcome": "solved", "seconds": entry.size / 1000}


def stored(folder, groups, measure=solved, methods='["dp"]'):
    """A benchmark in which `measure(entry)` gives the fields of each run's measurement."""
    (folder / "s.toml").write_text(f"time_limit = 10\nmethods = {methods}\n{groups}", "utf-8")
    plan = make_plan(*read_suite(folder / "s.toml"))
    with store.writing(folder / "out") as opened:
        opened.adopt(plan)
        for entry in plan.entries:
            opened.record(entry, plan.jobs[entry.key], Measurement(**measure(entry)))
    return seqopt.load_benchmark(folder / "out")


def texts(table):
    return [[" ".join([*cell.marks, cell.text]) for cell in cells] for cells in table.rows]


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        (
            group("length = [4, 8], alphabet = 4") + group("length = 8, alphabet = [2, 4]"),
            {", length sweep": ("length", [4, 8]), ", alphabet sweep": ("alphabet", [2, 4])},
        ),
        (
            group("length = [4, 6], alphabet = 2") + group("length = [8, 9], alphabet = 9"),
            {", alphabet = 2": ("length", [4, 6]), ", alphabet = 9": ("length", [8, 9])},
        ),
        (
            "".join(
                group("length = [4, 6]", f'problem = "diverse-lcs"\noptions = {{ k = {k} }}')
                for k in (2, 3)
            ),
            {", k = 2": ("length", [4, 6]), ", k = 3": ("length", [4, 6])},
        ),
        (
            group("length = [4, 6], alphabet = [2, 3]"),
            {", alphabet = 2": ("length", [4, 6]), ", alphabet = 3": ("length", [4, 6])},
        ),
        # One sweep may be written as several groups.
        (
            group("length = [4, 6]") + group("length = [7, 8]") + group("length = 9"),
            {"": ("length", [4, 6, 7, 8, 9])},
        ),
        (
            group("length = 4, alphabet = 2") + group("length = 8, alphabet = 4"),
            {"": ("size", [4, 8])},
        ),
    ],
)
def test_each_sweep_is_a_series(tmp_path, groups, expected):
    benchmark = stored(tmp_path, groups)
    found = {s.name.partition(", random")[2]: (s.size_name, s.sizes) for s in benchmark.series}
    assert found == expected
    assert {row["series"] for row in benchmark.rows} == {s.name for s in benchmark.series}


@pytest.fixture
def troubled(tmp_path):
    """`bit-parallel` ends in another way at each length, and one of the runs of `dp` fails."""
    endings = {
        4: {"outcome": "solved", "seconds": 0.00015},
        5: {"outcome": "unproved", "seconds": 0.5},
        6: {"outcome": "time-out", "seconds": 10},
        7: {"outcome": "crashed", "message": CAUSE},
        8: {"outcome": "skipped", "message": "too large"},
    }

    def measure(entry):
        if entry.method == "bit-parallel":
            return endings[entry.size] | {"floor_seconds": entry.size / 40_000}
        if entry.instance == "random, seed 1, length = 8":
            return {"outcome": "out-of-memory", "message": "9 MB"}
        return solved(entry)

    groups = group("length = [4, 5, 6, 7, 8]", "instance_seeds = [1, 2, 3]")
    return stored(tmp_path, groups, measure, '["dp", "bit-parallel"]')


def test_the_table_has_a_row_for_each_size_one_unit_and_the_causes(troubled):
    table = times_table(troubled.series[0])
    assert [column.heading for column in table.columns] == [
        "length",
        "dp (ms)",
        "bit-parallel (ms)",
    ]
    assert texts(table) == [
        ["4", "4.0", "† 0.15"],
        ["5", "5.0", "(500.00)"],
        ["6", "6.0", "time-out"],
        ["7", "7.0", "a failed"],
        ["8", "2/3 b 8.0", "c skipped"],
    ]
    assert table.notes == {
        "a": f"bit-parallel failed in 3 runs: {CAUSE}",
        "b": "dp failed in 1 run: out of memory (9 MB)",
        "c": "bit-parallel was skipped in 3 runs: too large",
        "†": "Mostly overhead: less than 2 times the timing floor.",
    }
    assert [cells[:4] for cells in texts(summary_table(troubled.series[0]))] == [
        ["dp", "14/15", "b 1", "–"],
        ["bit-parallel", "3/15", "a 3", "c 3"],
    ]


def test_a_failed_run_is_drawn_as_failed_with_its_cause(troubled):
    figure = troubled.plot()
    axes = figure.axes[0]
    lanes = {text.xy[1]: text.get_text() for text in axes.texts}
    points = [line.get_xydata()[0] for line in axes.lines if len(line.get_xdata()) == 1]
    assert sorted((x, lanes[y]) for x, y in points if y >= 10) == [
        (6, "time-out"),
        (7, "failed"),
        (8, "failed"),
        (8, "skipped"),
    ]
    assert "timing floor, 100 µs to 200 µs" in lanes.values()
    assert CAUSE in figure.legends[0].get_title().get_text()


@pytest.mark.parametrize(
    ("outcome", "banners"),
    [("solved", [""]), ("crashed", [" bad"]), ("skipped", [" partial"]), ("invalid", [" bad"])],
)
def test_the_banner_is_green_only_if_every_run_gave_an_answer(tmp_path, outcome, banners):
    fields = {"outcome": outcome, "seconds": 1, "message": CAUSE}
    page = stored(tmp_path, group("length = 4"), lambda entry: fields)._repr_html_()
    assert re.findall(r'class="verdict(.*?)"', page) == banners
    assert ("row_3 is 100% &lt;full&gt;" in page) == (outcome != "solved")


def test_a_method_has_a_colour_of_its_own_in_every_series(tmp_path):
    groups = group("length = [4, 5]") + group("alphabet = [2, 3]", 'methods = "staircase@cpsat"')
    benchmark = stored(tmp_path, groups, methods='["staircase@highs", "staircase@cpsat"]')
    (highs, cpsat), (again,) = (
        [line.get_color() for line in benchmark.plot(number).legends[0].legend_handles]
        for number in (0, 1)
    )
    assert highs != cpsat == again
    assert len({style["color"] for style in styles_of(list(map(str, range(60)))).values()}) == 60


@pytest.fixture
def crowded(tmp_path):
    """Many methods, some with awkward labels, and many ways to miss."""
    labels = ["[ε=0.1] & $x_1$ ~^#", "Dvořák 表 <a|b>", "A long name for the method of this paper"]
    own = ", ".join(
        f'{{ name = "dp", label = "{label}", max_size = {9 + n}e9 }}'
        for n, label in enumerate(labels)
    )
    models = ", ".join(
        f'"{f}@{b}"'
        for f in ("match-pair", "staircase", "flow")
        for b in ("highs", "cpsat", "pulp", "mip")
    )
    outcomes = ["solved", "time-out", "crashed", "skipped", "unproved", "out-of-memory", "solved"]

    def measure(entry):
        outcome = outcomes[int(entry.size + len(entry.method)) % len(outcomes)]
        return solved(entry) | {"outcome": outcome, "message": CAUSE}

    return stored(tmp_path, group(f"length = {list(range(2, 9))}"), measure, f"[{own}, {models}]")


@pytest.mark.filterwarnings("ignore:the plot's font")
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_the_tables_and_figures_compile_and_fit_the_page(crowded, tmp_path):
    crowded.for_paper(tmp_path)
    long = stored(tmp_path, group(f"length = {list(range(1, 60))}")).series[0]
    (tmp_path / "main.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
        r"\input{tables}\input{figures}"
        + latex_file([latex_table(times_table(long), f"tab:long{n}") for n in range(40)])
        + r"\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "main"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert re.findall("Overfull.*|Float too large.*", done.stdout) == []
    labels = re.findall(r"newlabel\{(.*?)\}", (tmp_path / "main.aux").read_text())
    assert len(labels) == len(set(labels))
    assert {"tab:lcs-random-time", "tab:lcs-random-summary", "fig:lcs-random-time"} <= set(labels)


@pytest.mark.filterwarnings("ignore:the plot's font")
def test_no_table_of_the_report_is_clipped(crowded, browser, tmp_path):
    crowded.to_html(page := Path(tmp_path, "report.html"))
    tab = browser.new_page(offline=True)
    tab.goto(page.as_uri())
    for width in (1280, 1366):
        tab.set_viewport_size({"width": width, "height": 720})
        hidden = "boxes => boxes.map(box => box.scrollWidth - box.clientWidth)"
        assert set(tab.eval_on_selector_all("html, .scrolls", hidden)) == {0}


def test_means_over_different_instances_come_with_a_caveat(tmp_path):
    groups = group("length = [4, 5]") + group("length = 9", 'methods = "dp"')
    groups += group("alphabet = [2, 3]")
    benchmark = stored(tmp_path, groups, methods='["dp", "bit-parallel"]')
    captions = [summary_table(series).caption for series in benchmark.series]
    assert ["different instances" in caption for caption in captions] == [True, False]
    assert benchmark._repr_html_().count("different instances") == 1


def test_a_note_on_skipped_runs_has_the_cause_without_the_advice(tmp_path):
    fields = {"outcome": "skipped", "message": "dp needs 9 cells; use auto"}
    (trouble,) = stored(tmp_path, group("length = 4"), lambda entry: fields).series[0].troubles
    assert trouble.sentence == "dp was skipped in 1 run: needs 9 cells"


def test_a_weak_first_bound_does_not_stretch_the_convergence_chart(tmp_path):
    result = seqopt.solve(seqopt.generate("random", length=8), "brute-force")
    best = result.objective
    traced = result.model_dump(mode="json") | {"trace": [(1, 0, 10_000), (2, best, best)]}
    fields = {"outcome": "solved", "seconds": 2, "result": traced}
    low, high = stored(tmp_path, group("length = 8"), lambda e: fields).plot().axes[4].get_ylim()
    assert -best / 2 < low < 0 < best < high < 4 * best


def test_a_run_that_two_sweeps_share_is_accounted_for(cli, tmp_path):
    groups = group("length = [4, 8], alphabet = 4") + group("length = 8, alphabet = [2, 4]")
    stored(tmp_path, groups)
    done = cli("bench s.toml -o out")
    assert ("0 of 3 runs to do" in done.err, "4 of 4 runs are done" in done.out) == (True, True)
    assert "includes 1 run that the suite asks for again" in done.err


@pytest.mark.parametrize("outcome", ["unproved", "time-out", "crashed", "skipped"])
def test_a_series_in_which_nothing_was_solved_is_drawn(tmp_path, outcome):
    ended = {"outcome": outcome, "seconds": 1, "message": "a cause"}
    benchmark = stored(tmp_path, group("length = [4, 40]"), lambda entry: ended)
    benchmark.to_html(tmp_path / "report.html")
    assert "<svg" in (tmp_path / "report.html").read_text("utf-8")
