import csv
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from itertools import combinations
from pathlib import Path

import psutil
import pytest

import seqopt
from seqopt.runtime.machine import thread_count
from support import ROOT, is_gone, wait_for

PLUGIN = """
import os, time, numpy, seqopt

def slow(instance):
    began = time.time()
    time.sleep(0.15)
    with open(LOG, "a") as log:
        print(instance.strings[0], began, time.time(), file=log)
    return ""

def ended_once(instance):
    if not os.path.exists(LOG + "-ended"):
        open(LOG + "-ended", "w").close()
        os.kill(os.getpid(), 15)
    return ""

seqopt.register_solver("lcs", "slow", slow, exact=False)
seqopt.register_solver("lcs", "ended-once", ended_once, exact=False)
seqopt.register_solver("lcs", "wrong", lambda instance: "")
seqopt.register_solver("lcs", "lying", lambda instance: "?")
seqopt.register_solver("lcs", "crash", lambda instance: os.kill(os.getpid(), 11))
seqopt.register_solver("lcs", "hog", lambda instance: [numpy.ones(10**7) for _ in range(200)])
seqopt.register_solver("lcs", "deaf", lambda instance: time.sleep(10**6))
seqopt.register_solver("lcs", "frozen", lambda instance: os.kill(os.getpid(), 19))
"""


def write_suite(folder, methods, seeds=1, settings="", length=12):
    (folder / "mine.py").write_text(PLUGIN.replace("LOG", repr(str(folder / "log"))))
    (folder / "suite.toml").write_text(
        f'plugins = ["mine.py"]\nmethods = {methods}\n{settings}\n'
        '[[instances]]\nfamily = "random"\n'
        f"parameters = {{ length = {length} }}\ninstance_seeds = {list(range(seeds))}\n"
    )
    return folder / "suite.toml"


def finished(folder):
    try:
        with closing(sqlite3.connect(f"file:{folder}/results.sqlite?mode=ro", uri=True)) as sql:
            return dict(sql.execute("SELECT key, measurement FROM runs"))
    except sqlite3.Error:
        return {}


def start(*arguments, **options):
    return subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    )


def test_rows_hold_the_measurements_and_export(cli):
    write_suite(Path.cwd(), ["dp", "staircase@mip"], settings="repeats = 2", length=[5, 9])
    done = cli("bench suite.toml -o out")
    assert (done.code, "8 of 8 runs are done; no contradiction" in done.out) == (0, True)
    benchmark = seqopt.load_benchmark("out")
    frame = benchmark.to_dataframe()
    assert set(frame.outcome) == {"solved"}
    assert (frame.objective == frame.bound).all()
    assert (frame.peak_memory_mb > 20).all()
    assert (frame.cpu_seconds[frame.method == "dp"] > 0).all()
    solved = frame[frame.method == "staircase@mip"]
    assert list(solved.lp_bound) == list(solved.objective)
    assert solved.nodes.notna().all()
    assert ((frame.primal_integral > 0) & (frame.primal_integral <= frame.seconds)).all()
    assert list(frame.nonzeros.notna()) == list(frame.method == "staircase@mip")
    assert list(frame.seconds) == list(frame.build_seconds + frame.solve_seconds)
    assert frame.versions.str.contains("numba").all()
    assert frame.cores.notna().all()
    assert benchmark.result(frame.key[0]).solution.subsequence
    with open("out/results.csv", newline="") as table:
        assert [row["key"] for row in csv.DictReader(table)] == list(frame.key)


def test_every_way_of_failing_is_a_row(tmp_path):
    limits = {"crash": 900, "hog": 900, "deaf": 0.1, "frozen": 0.1, "brute-force": 900, "dp": 900}
    suite = write_suite(tmp_path, ["dp"], settings='memory_limit = "500 MB"\nwarm_up = false')
    head = suite.read_text().partition("[[instances]]")[0]
    group = '[[instances]]\nfamily = "random"\nparameters = { length = 40 }\n'
    groups = [f'{group}methods = ["{name}"]\ntime_limit = {s}\n' for name, s in limits.items()]
    suite.write_text(head + "".join(groups))
    benchmark = seqopt.run_benchmark(suite, tmp_path / "out")
    outcomes = ["crashed", "out-of-memory", "time-out", "time-out", "skipped", "solved"]
    assert [row["outcome"] for row in benchmark.rows] == outcomes
    assert benchmark
    assert "Runs that failed" in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize(
    ("method", "sign"), [("wrong", "claims the optimum 0"), ("lying", "not a subsequence")]
)
def test_a_contradiction_is_at_the_top_and_in_the_exit_code(cli, method, sign):
    write_suite(Path.cwd(), ["dp", method])
    done = cli("bench suite.toml -o out")
    assert (done.code, done.out[:13]) == (1, "CONTRADICTION")
    assert sign in Path("out/report.html").read_text().partition("<h2")[0]
    standings = seqopt.load_benchmark("out").series[0].standings
    assert [(s.method, s.solved) for s in standings] == [("dp", 1), (method, 0)]


def test_the_summary_names_failures_and_stored_runs(cli):
    write_suite(Path.cwd(), ["crash"])
    assert "crash: crashed:" in cli("bench suite.toml -o out").out
    assert "1 run came from the store" in cli("bench suite.toml -o out").err


def test_a_known_answer_is_enough_to_contradict_and_names_stay_text(cli):
    write_suite(Path.cwd(), ["wrong"])
    seqopt.generate("many-lcs").save("=<i>.json")
    Path("s.toml").write_text(
        'plugins = "mine.py"\nmethods = "wrong"\n[[instances]]\nfiles = "*.json"'
    )
    assert "the known answer has" in cli("bench s.toml -o out --json").json["contradictions"][0]
    assert "<i>" not in Path("out/report.html").read_text()
    assert "'=<i>.json" in Path("out/results.csv").read_text()


def test_only_what_changed_is_run_anew(tmp_path):
    def new_runs(*arguments, **options):
        before = finished(tmp_path / "out")
        options["settings"] = options.get("settings", "") + "\nwarm_up = false"
        seqopt.run_benchmark(write_suite(tmp_path, *arguments, **options), tmp_path / "out")
        after = finished(tmp_path / "out")
        assert before.items() <= after.items()
        return len(after) - len(before)

    assert new_runs(["dp"], 2) == 2
    assert new_runs(["dp"], 2) == 0
    assert new_runs(["dp"], 3) == 1
    assert new_runs(["dp"], length=13) == 1
    assert new_runs(["dp"], settings="time_limit = 9") == 1
    assert new_runs('[{ name = "dp", max_size = 1e6 }]') == 1
    benchmark = seqopt.load_benchmark(tmp_path / "out")
    assert (len(benchmark.rows), len(benchmark.earlier_rows)) == (1, 5)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_resuming_repeats_no_finished_run(tmp_path, how):
    suite, out = write_suite(tmp_path, ["slow"], 24, "warm_up = false"), tmp_path / "out"
    command = start("seqopt", "bench", suite, "-o", out)
    wait_for(lambda: len(finished(out)) >= 3)
    with pytest.raises(seqopt.InputError, match="another benchmark is running"):
        seqopt.run_benchmark(suite, out)
    family = psutil.Process(command.pid).children(recursive=True)
    command.send_signal(how)
    assert command.wait() == (130 if how == signal.SIGINT else -9)
    wait_for(lambda: all(map(is_gone, family)))
    kept = seqopt.load_benchmark(out).rows
    assert 3 <= len(kept) < 24
    (tmp_path / "log").unlink()
    assert len(seqopt.run_benchmark(suite, out).rows) == 24
    assert len((tmp_path / "log").read_text().splitlines()) == 24 - len(kept)


def test_cores_are_not_oversubscribed(tmp_path):
    suite = write_suite(tmp_path, ["slow"], 4, f"threads = {thread_count(None)}\nwarm_up = false")
    others = start("seqopt", "bench", suite, "-o", tmp_path / "other")
    with pytest.warns(seqopt.SeqoptWarning, match="oversubscribe"):
        seqopt.run_benchmark(suite, tmp_path / "out", workers=3)
    assert others.wait() == 0
    spans = [
        list(map(float, line.split()[1:])) for line in (tmp_path / "log").read_text().splitlines()
    ]
    assert len(spans) == 8
    assert all(a[1] <= b[0] or b[1] <= a[0] for a, b in combinations(spans, 2))


def test_on_a_dask_cluster_every_row_arrives_once_though_a_worker_is_killed(tmp_path):
    suite, out = write_suite(tmp_path, ["slow", "dp"], 20, "warm_up = false"), tmp_path / "out"
    (elsewhere := tmp_path / "elsewhere").mkdir()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", elsewhere / "scheduler.json"]
    cluster = [start("dask", "scheduler", "--port", "0", *local, cwd=elsewhere)]
    try:
        text = wait_for(
            lambda: (path := elsewhere / "scheduler.json").exists() and path.read_text()
        )
        address = "tcp://" + text.partition("tcp://")[2].partition('"')[0]
        cluster += [
            start("dask", "worker", "--nthreads", "1", "--no-nanny", *local, cwd=elsewhere)
            for _ in range(2)
        ]
        arrivals = []

        def progress(done, planned):
            arrivals.append(done)
            if done == 0:  # the workers must not need our files
                suite.unlink()
                (tmp_path / "mine.py").unlink()
            if done >= 8 and psutil.Process(cluster[1].pid).status() != psutil.STATUS_ZOMBIE:
                cluster[1].kill()

        benchmark = seqopt.run_benchmark(suite, out, scheduler=address, progress=progress)
        suite.write_text('[[instances]]\nfamily = "closest-random"\nparameters = { length = 6 }')
        suite.write_text("warm_up = false\n" + suite.read_text())
        example = ROOT / "docs" / "examples" / "closest_string.py"
        own = seqopt.run_benchmark(suite, tmp_path / "own", scheduler=address, plugins=[example])
        # At the wall time, a batch system may end a runner before it ends the worker.
        write_suite(tmp_path, ["ended-once"], settings="warm_up = false")
        ended = seqopt.run_benchmark(suite, tmp_path / "ended", scheduler=address)
    finally:
        for process in cluster:
            process.kill()
            process.wait()
    assert arrivals == list(range(41))
    assert [row["outcome"] for row in benchmark.rows] == ["unproved", "solved"] * 20
    assert (bool(own), [row["outcome"] for row in own.rows]) == (True, ["solved"] * 7)
    assert (tmp_path / "log-ended").exists()
    assert [row["outcome"] for row in ended.rows] == ["unproved"]


def test_a_stored_sample_opens_whole_and_resumes(tmp_path):
    shutil.copytree(ROOT / "tests/samples/format-1/benchmark", tmp_path / "out")
    before = seqopt.load_benchmark(tmp_path / "out").rows
    assert [row["outcome"] for row in before] == ["solved"] * 4
    assert seqopt.run_benchmark(tmp_path / "out/suite.toml", tmp_path / "out").rows == before
    assert {row["other_versions"].partition(" (now")[0] for row in before} >= {"seqopt 0.1.0"}
    fresh = seqopt.run_benchmark(tmp_path / "out/suite.toml", tmp_path / "out", refresh=True)
    assert [row["other_versions"] for row in fresh.rows] == [""] * 4
    assert sorted(row["seconds"] for row in fresh.earlier_rows) == sorted(
        r["seconds"] for r in before
    )
    with closing(sqlite3.connect(tmp_path / "out/results.sqlite")) as sql:
        sql.execute("PRAGMA user_version = 2")
    with pytest.raises(seqopt.InputError, match="upgrade seqopt"):
        seqopt.load_benchmark(tmp_path / "out")
