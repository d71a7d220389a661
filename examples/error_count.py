"""Count the frames that the hardware's arithmetic loses, beside two floating-point decoders."""

import numpy as np

import udec

code = udec.get_code("wifi-ldpc-648-1/2")
rng = np.random.default_rng(1)
bits = rng.integers(0, 2, (100, code.k))
llrs = udec.awgn(code, code.encode(bits), ebn0_db=1.5, rng=rng)

results = {
    "the fixed-point model": udec.decode(code, llrs),
    "min-sum": udec.decode(code, llrs, backend="float"),
    "sum-product": udec.decode(code, llrs, backend="float", algorithm="sum-product"),
}
for name, decoded in results.items():
    print(f"wrong frames of {len(bits)} with {name}:", (decoded.bits != bits).any(axis=1).sum())
