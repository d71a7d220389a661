"""Send one LTE frame through noise, and watch the fixed-point decoder correct it."""

import numpy as np

from udec.channel import awgn_llrs, to_port
from udec.codes import get_code
from udec.decoders.fixed import trace_frame
from udec.options import Options

code = get_code("lte-turbo-1024")
rng = np.random.default_rng(1)

bits = rng.integers(0, 2, code.k)
llrs = awgn_llrs(code.encode(bits), ebn0_db=1.2, rate=code.k / code.n, rng=rng)
systematic = llrs[: 3 * code.k : 3]
print("wrong bits from the channel:", np.sum((systematic < 0) != bits))

trace = trace_frame(code, to_port(llrs), Options(schedule="shuffled"))
interleaved = bits[code.permutation]  # the decisions of each iteration are in decoder 1's order
for iteration, decisions in enumerate(trace.decisions, 1):
    print(f"wrong bits after iteration {iteration}:", np.sum(decisions.ravel() != interleaved))
print("wrong bits in the output:", np.sum(trace.bits != bits))
