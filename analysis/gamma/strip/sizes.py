"""How many states a run keeps, and the memory and disk that it takes."""

from seqopt.analysis.patterns import pattern_count

WIDEST = 24  # a certificate has 24 bits for a row
ALWAYS_AFFORDABLE = 4_000_000  # states, at up to 60 bytes each: 240 MB
GROWTH_PER_CELL = 1.464  # of the rows that a good policy reaches in one window, as measured
FIRST_STATES = 20_000  # a round floor for the windows before the last; it costs 1 MB


def usual_states(alphabet: int, window: int) -> int:
    """The default number of states, which loses at most about 0.0001 against keeping all."""
    classes = pattern_count(alphabet, window - 1)
    reached = 5 * GROWTH_PER_CELL**window * (2 / min(alphabet, 10)) ** 0.6
    return min(max(int(classes * reached), ALWAYS_AFFORDABLE), classes << window - 1)


def states_at_window(alphabet: int, window: int, last: int, most_states: int) -> int:
    """How many states to keep at this window, on the way to `most_states` at the last."""
    share = pattern_count(alphabet, window - 1) / pattern_count(alphabet, last - 1)
    wanted = int(most_states * share / GROWTH_PER_CELL ** (last - window))
    return max(wanted, min(FIRST_STATES, most_states))


def bytes_per_state(alphabet: int) -> int:
    """A state's memory while a round holds the old and the new."""
    return 46 if alphabet == 2 else 60


def fixed_bytes(alphabet: int, window: int, threads: int) -> int:
    return pattern_count(alphabet, window) * (2 * window + 80) + (threads * 24 << window)


def certificate_bytes(alphabet: int, window: int, states: int) -> int:
    windows_per_class = pattern_count(alphabet, window) / pattern_count(alphabet, window - 1)
    return int(16 * states * windows_per_class)
