"""`seqopt checker`."""

from pathlib import Path
from typing import Annotated

from seqopt.cli.options import option
from seqopt.cli.outputs import prepare_outputs


def checker(
    output: Annotated[Path, option("--output", "-o", help="The file to write.")] = Path(
        "check.pyz"
    ),
) -> None:
    """Write the checker of certificates as one file, which needs nothing but Python."""
    from seqopt.solvers.certificates.standalone import write_checker

    prepare_outputs([], output)
    write_checker(output)
    print(f"wrote {output}; run it as: python3 -I -S {output} INSTANCE.json CERTIFICATE")
