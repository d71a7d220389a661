"""Counts the wrong bits of one long frame, of a stream, and of frames that are decoded apart."""

import numpy as np

import udec
from udec.streams import decode_stream

if __name__ == "__main__":
    rng = np.random.default_rng(1)
    for rate, ebn0 in (("1/2", 3), ("3/4", 4), ("7/8", 4.5)):
        long, short = (udec.get_code(f"cc-dvb-{k}", rate) for k in (999_936, 1344))
        bits = rng.integers(0, 2, long.k)
        llrs = udec.awgn(long, long.encode(bits), ebn0, rng)
        for backend in ("model", "float"):
            ways = (
                udec.decode(long, llrs, backend=backend).bits,
                np.concatenate([*decode_stream(short, llrs, backend=backend)]),
                udec.decode(short, llrs.reshape(-1, short.n), backend=backend).bits.ravel(),
            )
            print(rate, ebn0, backend, *((each != bits).sum() for each in ways))
