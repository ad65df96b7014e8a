"""What to say when a commercial solver's licence refuses a solve."""

from seqopt.formulations.core.standard_form import StandardForm
from seqopt.runtime.errors import FixedLimitError, UnsupportedError


def no_licence(solver: str, cause: str) -> UnsupportedError:
    return UnsupportedError(f"needs a valid {solver} licence; {solver} says: {cause.strip()}")


def past_the_licence(solver: str, form: StandardForm, *, free_size: int) -> FixedLimitError:
    return FixedLimitError(
        f"needs {form.size.variables:,} variables and {form.size.constraints:,} constraints, "
        f"and the free {solver} licence allows {free_size:,} of each"
    )
