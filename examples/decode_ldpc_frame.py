"""Send one frame of a code file's LDPC code through noise, and watch its posteriors settle."""

from pathlib import Path

import numpy as np

from udec.channel import awgn_llrs, to_port
from udec.codes import get_code
from udec.decoders.layered import trace_frame

code = get_code(Path(__file__).parent / "codes" / "my-code.toml")
rng = np.random.default_rng(1)

codeword = code.encode(rng.integers(0, 2, code.k))
llrs = awgn_llrs(codeword, ebn0_db=2.5, rate=code.k / code.n, rng=rng)
print("wrong bits from the channel:", np.sum((llrs < 0) != codeword))

trace = trace_frame(code, to_port(llrs))
posteriors = np.zeros(code.n)
for iteration, written in enumerate(trace.posteriors[: trace.iterations], 1):
    for positions, values in zip(code.edge_bits, written, strict=True):
        posteriors[positions] = values
    print(f"wrong bits after iteration {iteration}:", np.sum((posteriors < 0) != codeword))
print("unsatisfied checks:", code.syndrome(trace.word).sum())
