"""The built-in back ends."""

from seqopt.solvers.backends.table import register_backend

# The parameters that are known to change only how each solver searches, or to stop it in a way that
# it reports. CBC can restart its search as a sub-problem, and says "optimal" when that one stops at
# a gap. Nothing says that it reports a limit on solutions from there, so that counts as a gap too.
CBC_PROGRAM = (
    r"presolve|preprocess|cuts|cutsOnOff|\w+Cuts|gomory|probing|knapsack|clique|heuristics(OnOff)?"
    r"|feasibilityPump|rins|rens|dins|diving\w*|strongBranching|strategy|nodeStrategy|trustPseudoCosts"
    r"|passCuts|cutDepth|scaling|perturbation|dualPivot|primalPivot|random(Cbc)?Seed|logLevel"
    r"|maxNodes"
)
CBC_LIBRARY = r"emphasis|cuts|cut_passes|clique|preprocess|pump_passes|lp_method|seed|max_nodes"
HIGHS = (
    r"presolve|parallel|random_seed|log_\w+|simplex_\w*strategy|mip_heuristic_\w+|mip_detect_symmetry"
    r"|mip_allow_restart|mip_lp_\w+|mip_pool_\w+|mip_pscost_minreliable|mip_max_(nodes|leaves)"
    r"|mip_max_(stall_nodes|improving_sols)|mip_min_\w+"
)
CP_SAT = (
    r"cp_model_(presolve|probing_level)|\w*linearization_level|symmetry_level|search_branching"
    r"|optimize_with_(core|lb_tree_search)|use_(lns|rins_lns|feasibility_(pump|jump)|phase_saving)"
    r"|add_\w+_cuts|cut_level|max_num_cuts|initial_polarity|random_\w+|restart_\w+|clause_cleanup_\w+"
    r"|max_presolve_iterations|max_number_of_conflicts|max_deterministic_time|log_\w+|num_workers"
    r"|interleave_search|stop_after_first_solution"
)
SCIP = (
    r"(?!.*(tol|tolerance|eps|epsilon|/away|hugebound|numericslimit|conditionlimit|donotbranch)$)"
    r"(heuristics|separating|branching|nodeselection|presolving|propagating|conflict|randomization"
    r"|display)/.*|lp/(initalgorithm|resolvealgorithm|pricing|scaling|presolving)|misc/usesymmetry"
    r"|limits/(nodes|totalnodes|stallnodes|solutions|bestsol|restarts)"
)
GUROBI = (
    r"Presolve|PrePasses|PreDual|PreSparsify|PreDepRow|Aggregate|AggFill|DualReductions|Symmetry"
    r"|\w*Cuts|CutPasses|CutAggPasses|GomoryPasses|Heuristics|RINS|NoRelHeur(Time|Work)|PumpPasses"
    r"|(SubMIP|MinRel|ZeroObj)Nodes|MIPFocus|NumericFocus|IntegralityFocus|VarBranch|BranchDir"
    r"|(Node)?Method|SimplexPricing|DegenMoves|ScaleFlag|Seed|Threads|DisplayInterval|NodefileStart"
    r"|(Time|Work|Node|StartNode|Solution|Iteration|BarIter|SoftMem)Limit|Best(Obj|Bd)Stop"
)
CPLEX = (
    r"preprocessing\.(presolve|aggregator|boundstrength|coeffreduce|dependency|dual|fill|numpass"
    r"|reduce|relax|repeatpresolve|symmetry)|(emphasis|mip\.cuts|mip\.strategy)\.\w+|lpmethod"
    r"|mip\.limits\.(nodes|solutions|treememory|cutpasses|cutsfactor|eachcutlimit|repairtries)"
    r"|(det)?timelimit|randomseed|threads|parallel|workmem|mip\.(display|interval)"
)


def register() -> None:
    register_backend(
        "pulp",
        "seqopt.solvers.backends.pulp_cbc",
        summary="CBC through PuLP",
        packages="pulp",
        features="continuous",
        engine="CBC",
        pip_names='"pulp<4"',
        harmless_params=CBC_PROGRAM,
        gap_params="ratioGap|allowableGap|maxSolutions",
    )
    register_backend(
        "highs",
        "seqopt.solvers.backends.highs",
        summary="HiGHS through highspy",
        packages="highspy",
        features="continuous",
        engine="HiGHS",
        harmless_params=HIGHS,
        gap_params="mip_(rel|abs)_gap",
    )
    register_backend(
        "mip",
        "seqopt.solvers.backends.python_mip",
        summary="CBC through python-mip",
        packages="mip",
        harmless_params=CBC_LIBRARY,
        gap_params="max_mip_gap(_abs)?|max_solutions",
        features="continuous",
        engine="CBC",
    )
    register_backend(
        "cpsat",
        "seqopt.solvers.backends.cpsat",
        summary="OR-Tools CP-SAT",
        packages="ortools",
        features="native",
        engine="CP-SAT",
        harmless_params=CP_SAT,
        gap_params="(relative|absolute)_gap_limit",
        exact=True,
    )
    register_backend(
        "scip",
        "seqopt.solvers.backends.scip",
        summary="SCIP through PySCIPOpt",
        packages="pyscipopt",
        features="continuous",
        engine="SCIP",
        harmless_params=SCIP,
        gap_params="limits/(abs)?gap",
        pip_names='"seqopt[scip]"',
        on_request=True,
    )
    register_backend(
        "maxsat",
        "seqopt.solvers.backends.maxsat",
        summary="RC2 from python-sat",
        packages="pysat",
        features="native",
        engine="RC2",
        exact=True,
        pip_names='"seqopt[maxsat]"',
        on_request=True,
    )
    register_backend(
        "gurobi",
        "seqopt.solvers.backends.gurobi",
        summary="Gurobi through gurobipy",
        packages="gurobipy",
        features="continuous",
        engine="Gurobi",
        harmless_params=GUROBI,
        gap_params="MIPGap(Abs)?",
        pip_names='"seqopt[gurobi]"',
        on_request=True,
    )
    register_backend(
        "cplex",
        "seqopt.solvers.backends.cplex",
        summary="IBM ILOG CPLEX",
        packages="cplex",
        features="continuous",
        engine="CPLEX",
        harmless_params=CPLEX,
        gap_params=r"mip\.tolerances\.(abs)?mipgap",
        pip_names='"seqopt[cplex]"',
        on_request=True,
    )
