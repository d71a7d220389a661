"""Judges a frame's rate by its erasures, since rate matching leaves no other trace of it."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from udec.arrays import Integers, Reals
from udec.codes import Code, LdpcCode, TurboCode
from udec.options.defaults import PER_MILLE, row_at, true_rate, turbo_rows
from udec.options.request import Options


def options_by_erasures(code: Code, llrs: Reals, options: Options) -> list[Options]:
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
        rates = _rates(np.full(len(llrs), code.k), columns * code.z - code.unsent_bits, code)
    else:
        return [options] * len(llrs)
    chosen = {rate: replace(options, code_rate=rate) for rate in set(rates)}
    return [chosen[rate] for rate in rates]


def _rates(information: Integers, sent: Integers, code: Code) -> list[Fraction]:
    """A frame of nothing but erasures and known bits keeps the code's own rate."""
    pairs = zip(information.tolist(), sent.tolist(), strict=True)
    own = true_rate(code)
    return [max(own, Fraction(k, max(k, n))) if n > 0 else own for k, n in pairs]
