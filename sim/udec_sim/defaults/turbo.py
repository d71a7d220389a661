"""Finds the window and the iterations that keep punctured turbo codes close to floating point."""

from itertools import product

from udec.builds import load_build
from udec.decoders import floating
from udec.options import Options
from udec.options.defaults import TurboRow
from udec_sim.defaults.links import Found, Link, fixed_point

UNPUNCTURED = TurboRow(most_rate=550, window=32, iterations=6, llr_bits=5)
"""It is not searched: these are the conditions under which turbo decoders' speeds are compared."""

BANDS = {
    700: {
        Link("lte-turbo-6144", 0.67): 1.9,
        Link("lte-turbo-6144", 0.67, faded=True): 10.5,
        Link("dvb-rcs-1504", "2/3"): 2.0,
    },
    880: {
        Link("lte-turbo-6144", 0.75): 2.6,
        Link("lte-turbo-6144", 0.85, faded=True): 15.0,
        Link("homeplug-4160", "16/21"): 2.6,
        Link("dvb-rcs-1504", "6/7"): 3.5,
    },
    1000: {
        Link("lte-turbo-6144", 0.93): 4.7,
        Link("lte-turbo-6144", 0.93, faded=True): 19.5,
        Link("homeplug-4160", "16/18"): 3.9,
    },
}
"""For each row's highest rate, in thousandths: its links, each with an Eb/N0 to start from."""

_MOST_LOSS_DB = 0.1
_FRAMES = 512
_WINDOWS = (32, 64)
_PUNCTURED_LLR_BITS = 6  # at their higher Eb/N0 the LLRs are twice as large


def search(most_rate: int) -> Found[TurboRow]:
    """Take the fewest iterations, and then the shortest window, that lose little on every link."""
    links, build = BANDS[most_rate], load_build("default")
    exact = {link: _floating_threshold(link, near_db) for link, near_db in links.items()}
    for iterations, window in product(range(6, 17), _WINDOWS):
        options, found = Options(iterations=iterations, window=window), []
        for link, exact_db in exact.items():
            decoder = fixed_point(link.code, options, build)
            found.append(link.threshold(decoder, exact_db, _FRAMES, _step_db(link)))
            if found[-1] > exact_db + _MOST_LOSS_DB:
                break
        else:
            row = TurboRow(most_rate, window, iterations, _PUNCTURED_LLR_BITS)
            return Found(row, found, list(exact.values()))
    raise RuntimeError(f"no choice comes close to floating point at rates up to {most_rate / 1000}")


def _floating_threshold(link: Link, near_db: float) -> float:
    return link.threshold(
        lambda frames: floating.decode(link.code, frames.llrs), near_db, _FRAMES, _step_db(link)
    )


def _step_db(link: Link) -> float:
    return 0.25 if link.faded else 0.1
