"""Reading the steps of a DRAT proof, in text or in binary."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel

GREATEST_VARIABLE = 2**31 - 1
ADD, DELETE, COMMENT, MINUS, ZERO, NINE, SPACE, TAB, NEWLINE, RETURN = b"adc-09 \t\n\r"
NO_FAULT, NO_STEP, NO_LITERAL, TOO_LARGE = range(4)
FAULTS = {
    NO_STEP: "a step that is neither a nor d",
    NO_LITERAL: "a word that is no literal",
    TOO_LARGE: f"a variable past {GREATEST_VARIABLE}",
}


class Steps(NamedTuple):
    """`numbers` has each step's literals as in DIMACS, and then a 0."""

    numbers: Array
    is_deletion: Array

    @classmethod
    def adding(cls, clauses: Sequence[Sequence[int]]) -> "Steps":
        numbers = chain.from_iterable((*clause, 0) for clause in clauses)
        return cls(np.fromiter(numbers, np.int32), np.zeros(len(clauses), np.bool_))


def read_steps(proof: bytes, budget: Budget) -> Steps:
    """The steps of a proof, less an unfinished last one. A zero byte marks the binary form."""
    is_binary = b"\0" in proof
    numbers, is_deletion = np.empty(len(proof), np.int32), np.zeros(len(proof) + 1, np.bool_)
    read = _read_binary if is_binary else _read_text
    fault, at, size, count = read(np.frombuffer(proof, np.uint8), numbers, is_deletion, budget.flag)
    budget.checkpoint()
    if fault != NO_FAULT:
        line = proof.count(NEWLINE, 0, at) + 1
        place = f"byte {at + 1} of the binary form" if is_binary else f"line {line}"
        raise InputError(f"at {place} it has {FAULTS[fault]}")
    return Steps(numbers[:size], is_deletion[:count])


@kernel
def _read_binary(
    data: Array, numbers: Array, is_deletion: Array, flag: Array
) -> tuple[int, int, int, int]:
    """Each step is a or d, then 2v + sign for each literal, seven bits to a byte, then 0.

    Returns the fault and its place, and how many numbers and steps are whole.
    """
    size = whole_size = count = code = shift = 0
    is_in_step = False
    for at in range(len(data)):
        byte = int(data[at])
        if not is_in_step:
            if is_raised(flag) or (byte != ADD and byte != DELETE):
                return NO_STEP, at, 0, 0
            is_deletion[count], is_in_step = byte == DELETE, True
            continue
        code |= (byte & 127) << shift
        shift += 7
        if shift > 35 or code >> 1 > GREATEST_VARIABLE:
            return TOO_LARGE, at, 0, 0
        if byte >= 128:
            continue
        if code == 1:
            return NO_LITERAL, at, 0, 0
        numbers[size] = -(code >> 1) if code & 1 else code >> 1
        size += 1
        if code == 0:
            whole_size, count, is_in_step = size, count + 1, False
        code = shift = 0
    return NO_FAULT, 0, whole_size, count


@kernel
def _read_text(
    data: Array, numbers: Array, is_deletion: Array, flag: Array
) -> tuple[int, int, int, int]:
    """Like `_read_binary`. A d opens a deletion, and a c a comment to the end of its line."""
    at = size = whole_size = count = 0
    while at < len(data) and not is_raised(flag):
        if _is_space(data[at]):
            at += 1
        elif data[at] == COMMENT:
            while at < len(data) and data[at] != NEWLINE and data[at] != RETURN:
                at += 1
        elif data[at] == DELETE and size == whole_size and not is_deletion[count]:
            is_deletion[count] = True
            at += 1
        else:
            is_negative = data[at] == MINUS
            at = first_digit = at + 1 if is_negative else at
            variable = 0
            while at < len(data) and ZERO <= data[at] <= NINE:
                variable = 10 * variable + int(data[at]) - ZERO
                if variable > GREATEST_VARIABLE:
                    return TOO_LARGE, at, 0, 0
                at += 1
            is_whole_word = at > first_digit and (at == len(data) or _is_space(data[at]))
            if not is_whole_word or (is_negative and variable == 0):
                return NO_LITERAL, at, 0, 0
            numbers[size] = -variable if is_negative else variable
            size += 1
            if variable == 0:
                whole_size, count = size, count + 1
    return NO_FAULT, 0, whole_size, count


@inlined
def _is_space(byte: int) -> bool:
    return byte == SPACE or TAB <= byte <= RETURN
