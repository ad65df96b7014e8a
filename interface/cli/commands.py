"""The table of subcommands, by use."""

from collections.abc import Callable
from typing import NamedTuple

from seqopt.cli.all_lcs import all_lcs
from seqopt.cli.bench import bench
from seqopt.cli.check import check
from seqopt.cli.checker import checker
from seqopt.cli.compare import compare, report
from seqopt.cli.compile import compile_ahead
from seqopt.cli.decode import decode
from seqopt.cli.explore import explore
from seqopt.cli.export import export
from seqopt.cli.gamma import gamma
from seqopt.cli.generate import EXAMPLE, generate
from seqopt.cli.methods import methods
from seqopt.cli.reduce import lift, reduce
from seqopt.cli.schema import schema
from seqopt.cli.show import show
from seqopt.cli.significance import significance
from seqopt.cli.solve import solve
from seqopt.cli.sweep import sweep
from seqopt.cli.validate import validate
from seqopt.cli.verify import verify

SOLVE = "Solve and check"
STUDY = "Study sequences"
MAKE = "Make instances with known answers"
TEST = "Test your own solver"
BENCHMARK = "Benchmark"
SET_UP = "Look up and set up"


class Command(NamedTuple):
    function: Callable[..., None]
    use: str
    example: str


COMMANDS = {
    "solve": Command(solve, SOLVE, "seqopt solve lcs -s ABAC -s BACA -o result.json"),
    "check": Command(check, SOLVE, "seqopt check lcs -s ABAC -s BACA"),
    "verify": Command(verify, SOLVE, "seqopt verify lcs -s ABAC -s BACA result.json"),
    "checker": Command(checker, SOLVE, "seqopt checker -o check.pyz"),
    "show": Command(show, SOLVE, "seqopt show genes.fasta"),
    "all-lcs": Command(all_lcs, STUDY, "seqopt all-lcs -s ABABCDDEE -s ABCBAEEDD --list 3"),
    "significance": Command(significance, STUDY, "seqopt significance genes.fasta --plot p.png"),
    "sweep": Command(sweep, STUDY, "seqopt sweep letters.txt --node-costs 1,3,9"),
    "gamma": Command(gamma, STUDY, "seqopt gamma --method strip --window 8"),
    "explore": Command(explore, STUDY, "seqopt explore -s abcdef -s badcfe"),
    "generate": Command(generate, MAKE, EXAMPLE),
    "reduce": Command(reduce, MAKE, "seqopt reduce graph.json --to diverse-set -o strings.json"),
    "lift": Command(lift, MAKE, "seqopt lift strings.json strings-result.json"),
    "validate": Command(validate, TEST, "seqopt validate 3dm --command 'cadical {cnf}' -m auto"),
    "export": Command(export, TEST, "seqopt export graph.json -o graph.cnf"),
    "decode": Command(decode, TEST, "seqopt decode graph.json graph.cnf output.txt"),
    "bench": Command(bench, BENCHMARK, "seqopt bench 3dm-quick -o results"),
    "report": Command(report, BENCHMARK, "seqopt report results"),
    "compare": Command(compare, BENCHMARK, "seqopt compare results new-results"),
    "methods": Command(methods, SET_UP, "seqopt methods lcs"),
    "schema": Command(schema, SET_UP, "seqopt schema result"),
    "compile": Command(compile_ahead, SET_UP, "seqopt compile lcs clique"),
}
