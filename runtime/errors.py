"""The errors that seqopt raises on purpose, each with its exit code."""

from typing import Any


class SeqoptError(Exception):
    """Base of all errors whose message is meant for the user."""

    exit_code = 2


class InputError(SeqoptError, ValueError):
    """A file, an instance or an option is wrong."""


class UnsupportedError(InputError):
    """The method cannot take this instance."""


class TooLargeError(UnsupportedError):
    """The work would pass the method's size limit."""


class FixedLimitError(TooLargeError):
    """Too large in a way that a greater `max_size` would not help."""


class OutOfMemoryError(FixedLimitError):
    """A method in this process ran out of memory."""


class InvalidSolutionError(SeqoptError):
    """A solution fails the checker, or contradicts what is claimed about it."""

    exit_code = 1


class SolverError(SeqoptError):
    """A solver crashed, was killed, or said something we do not recognise."""

    exit_code = 3


class SolverMemoryError(SolverError):
    """A back end, or a user's solver, ran out of memory."""


def solver_failure(error: BaseException, where: str = "") -> SolverError:
    """What to raise when a solver's own code raised this."""
    kind = SolverMemoryError if isinstance(error, MemoryError) else SolverError
    return kind(f"{type(error).__name__}: {error}{where}")


class MissingBackendError(SolverError):
    """A back end's library is not installed."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, carrying in `result` whatever was known by then."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return "interrupted; the best answer so far is in this exception's .result"


class SeqoptWarning(UserWarning):
    """Input was read under an assumption that the user should know about."""
