"""The three kinds of code. A layer that differs by kind has one table with these as its keys."""

from enum import StrEnum


class Kind(StrEnum):
    """The values name each kind's decoding, as messages do."""

    TURBO = "turbo"
    LDPC = "LDPC"
    CONVOLUTIONAL = "Viterbi"
