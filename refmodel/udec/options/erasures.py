"""Judges a frame's rate by its erasures, since rate matching leaves no other trace of it."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from udec.arrays import Integers, Reals
from udec.builds import Build
from udec.codes import Code, ConvolutionalCode, LdpcCode, TurboCode, true_rate
from udec.options import holds
from udec.options.defaults import PER_MILLE, row_at, turbo_rows
from udec.options.request import Options

_VITERBI_RATES = tuple(Fraction(k, k + 1) for k in (8, 7, 5, 3, 2))
_STRETCH = 96  # steps: long enough that faint LLRs, rounded to zero, do not look like puncturing


def options_by_erasures(code: Code, llrs: Reals, options: Options, build: Build) -> list[Options]:
    """Return each frame's options, with a `code_rate` that chooses its defaults.

    `llrs` are in mother order, shape (frames, mother_n).
    """
    if options.code_rate is None and isinstance(code, TurboCode):
        # Fillers are known, and are neither information nor sent.
        known = np.isinf(llrs)
        fillers = known[:, code.positions(0).systematic[: code.steps].ravel()].sum(axis=1)
        rates = _rates(code.k - fillers, np.count_nonzero(llrs, axis=1) - known.sum(axis=1), code)
        # Frames of one row get equal options, and so are decoded together.
        rates = [Fraction(row_at(turbo_rows(), rate).most_rate, PER_MILLE) for rate in rates]
    elif options.code_rate is None and isinstance(code, LdpcCode) and code.fewest_layers:
        # Faint LLRs round to zero too, so only whole columns at the end count.
        heard = llrs.reshape(len(llrs), code.columns, code.z).any(axis=2)
        columns = code.columns - heard[:, ::-1].argmax(axis=1)
        rates = _rates(np.full(len(llrs), code.k), columns * code.z - len(code.punctured), code)
    elif options.code_rate is None and isinstance(code, ConvolutionalCode) and not code.rate:
        highest = _highest_rates(code, llrs)
        # A longer overlap is taken only as far as the build has room for it.
        held = [
            rate
            for rate in _VITERBI_RATES
            if rate <= max(highest, default=0)
            and holds(code, replace(options, code_rate=rate), build)
        ]
        rates = [next((rate for rate in held if rate <= own), code.nominal_rate) for own in highest]
    else:
        return [options] * len(llrs)
    chosen = {rate: replace(options, code_rate=rate) for rate in set(rates)}
    return [chosen[rate] for rate in rates]


def _highest_rates(code: ConvolutionalCode, llrs: Reals) -> list[Fraction]:
    """Return the rate of each frame's most punctured stretch, for DAB changes it within a frame."""
    steps = min(_STRETCH, code.steps)
    stretches = llrs[:, : code.steps // steps * steps * code.outputs]
    heard = np.count_nonzero(
        stretches.reshape(len(llrs), code.steps // steps, steps * code.outputs), axis=2
    )
    # A stretch with fewer values than steps is a gap, which no overlap can mend.
    fewest = np.where(heard >= steps, heard, steps * code.outputs).min(axis=1)
    # A stretch that is not whole periods may have a value too many.
    return [Fraction(steps, max(count - 1, 1)) for count in fewest.tolist()]


def _rates(information: Integers, sent: Integers, code: Code) -> list[Fraction]:
    """A frame of nothing but erasures and known bits keeps the code's own rate."""
    pairs = zip(information.tolist(), sent.tolist(), strict=True)
    own = true_rate(code)
    return [max(own, Fraction(k, max(k, n))) if n > 0 else own for k, n in pairs]
