"""Seeded families of strings."""

import difflib
import string
from typing import Annotated

import numpy as np

from seqopt.instances.problems.lcs import LCS
from seqopt.instances.values.codes import Array
from seqopt.instances.values.sequences import Symbols
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InputError, TooLargeError

MOST_SYMBOLS = 200_000_000  # drawn as 8 bytes each: 1.6 GB
NAMED_ALPHABETS = {"dna": "ACGT", "rna": "ACGU", "protein": "ACDEFGHIKLMNPQRSTVWY", "binary": "01"}
LETTERS = string.ascii_uppercase + string.ascii_lowercase + string.digits

Length = Annotated[int, "Symbols in each string."]
Count = Annotated[int, "Number of strings."]
Alphabet = Annotated[str, "dna, rna, protein, binary, a size, or the letters themselves."]


def random_strings(
    stream: Stream, length: Length = 100, strings: Count = 2, alphabet: Alphabet = "dna"
) -> LCS:
    """Independent strings of uniformly random symbols."""
    letters = _letters(alphabet)
    check_size(length, strings)
    return LCS([_spell(stream.integers(len(letters), length), letters) for _ in range(strings)])


def mutated_strings(
    stream: Stream,
    length: Length = 100,
    strings: Count = 2,
    alphabet: Alphabet = "dna",
    edit_rate: Annotated[float, "Share of positions edited in each copy."] = 0.05,
) -> LCS:
    """A random string, and copies of it with substitutions, insertions and deletions."""
    letters = _letters(alphabet)
    check_size(length, strings)
    if not 0 <= edit_rate <= 1:
        raise InputError(f"the edit rate must be between 0 and 1, not {edit_rate}")
    original = stream.integers(len(letters), length)
    edits = round(edit_rate * length)
    copies = [_mutate(original, edits, len(letters), stream) for _ in range(strings - 1)]
    return LCS([_spell(codes, letters) for codes in [original, *copies]])


def _mutate(original: Array, edits: int, size: int, stream: Stream) -> Array:
    places = stream.permutation(len(original))[:edits]
    kinds = stream.integers(3, edits)
    changed, inserted, deleted = (places[kinds == kind] for kind in range(3))
    # Column 0 holds what is inserted before each position; -1 is nothing.
    slots = np.stack([np.full(len(original), -1), original], axis=1)
    shifts = 1 + stream.integers(max(size - 1, 1), len(changed))
    slots[changed, 1] = (original[changed] + shifts) % size
    slots[inserted, 0] = stream.integers(size, len(inserted))
    slots[deleted, 1] = -1
    return slots[slots >= 0]


def _letters(alphabet: str | int) -> str | range:
    alphabet = str(alphabet)
    if alphabet.lower() in NAMED_ALPHABETS:
        return NAMED_ALPHABETS[alphabet.lower()]
    if alphabet.isdecimal() and (alphabet == "0" or not alphabet.startswith("0")):
        size = int(alphabet)
        if not 1 <= size < 2**31:
            raise InputError(f"the alphabet size must be from 1 to 2^31 - 1, not {size}")
        return LETTERS[:size] if size <= len(LETTERS) else range(size)
    if close := difflib.get_close_matches(alphabet.lower(), NAMED_ALPHABETS, 1, 0.8):
        raise InputError(f"unknown alphabet {alphabet!r}; did you mean {close[0]}?")
    if not alphabet or len(set(alphabet)) < len(alphabet):
        raise InputError(
            f"alphabet {alphabet!r} is neither one of {', '.join(NAMED_ALPHABETS)}, "
            "nor a size, nor a list of distinct letters"
        )
    return alphabet


def spell_codes(codes: Array, size: int) -> Symbols:
    """Codes below `size` as letters and digits that FASTA can hold, or else as they are."""
    plain = string.ascii_uppercase + string.digits
    return _spell(codes, plain if size <= len(plain) else range(size))


def _spell(codes: Array, letters: str | range) -> Symbols:
    if isinstance(letters, range):
        return codes.tolist()
    return np.array([ord(c) for c in letters], "<u4")[codes].tobytes().decode("utf-32-le")


def check_size(length: int, strings: int) -> None:
    if length < 0:
        raise InputError(f"the length must not be negative; got {length}")
    if strings < 2:
        raise InputError(f"at least two strings are needed; got {strings}")
    if (length + 1) * strings > MOST_SYMBOLS:
        raise TooLargeError(f"{strings:,} strings of {length:,} pass {MOST_SYMBOLS:,} symbols")
