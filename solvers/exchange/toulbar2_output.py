"""toulbar2's own output, as the s, v and o lines that other solvers print."""

import re
from collections.abc import Sequence

# With -s it prints each solution's values after its cost: on the next line, or with -a on the same.
SOLUTION = r"^(?:New solution: (-?\d+) .*\n|\d+ solution\((-?\d+)\): *)([01][01 ]*)\n"


def is_from_toulbar2(lines: list[str]) -> bool:
    return "toulbar2" in lines[0] or any(re.match(r"New solution: .* nodes", x) for x in lines)


def from_toulbar2(lines: list[str], used: Sequence[int], suffix: str) -> list[str]:
    """The s, v and o lines that say the same. toulbar2 lists values in the order of `used`.

    A search that was not complete ends with "Primal bound" or with "No solution found in".
    """
    text = "\n".join(lines) + "\n"
    solutions = [(int(a or b), bits.split()) for a, b, bits in re.findall(SOLUTION, text, re.M)]
    optimum = re.search(r"^Optimum: (-?\d+)", text, re.MULTILINE)
    is_no = bool(re.search(r"^No solution in ", text, re.MULTILINE))
    if "\nTime limit expired" in text:  # its timer can break in halfway through a line
        solutions = [(cost, bits) for cost, bits in solutions if len(bits) >= len(used)]
        optimum, is_no = None, False
    if suffix == ".cnf":  # it takes all clauses as soft, and counts those that are broken
        solutions = [(cost, bits) for cost, bits in solutions if cost == 0]
        is_no = is_no or (optimum is not None and int(optimum[1]) > 0)
    said = ["s UNSATISFIABLE"] if is_no else []
    if solutions:
        cost, bits = min(solutions)
        variables = [*used, *range(len(used) + 1, len(bits) + 1)]
        literals = (str(k if bit == "1" else -k) for k, bit in zip(variables, bits, strict=False))
        said += [f"o {optimum[1] if optimum else cost}", f"v {' '.join(literals)} 0"]
    if optimum and not is_no:
        said.append("s OPTIMUM FOUND")
    elif solutions:
        said.append("s SATISFIABLE")
    elif not is_no and re.search(r"^(end\.|No solution found |Time limit expired)", text, re.M):
        said.append("s UNKNOWN")
    return said
