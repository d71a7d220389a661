"""Send NR transport blocks through too much noise, and retransmit until they all pass."""

import numpy as np

from udec.channel import awgn_llrs
from udec.matching import nr_transport_block

LENGTH = 1400

block = nr_transport_block(1032, rate=772 / 1024)
rng = np.random.default_rng(1)
payload = rng.integers(0, 2, (20, block.size))

soft = None
for rv in (0, 2, 3, 1):
    sent = block.encode(payload, LENGTH, rv, bits_per_symbol=2)
    llrs = awgn_llrs(sent, ebn0_db=-1.0, rate=block.size / LENGTH, rng=rng)
    soft = block.recover(llrs, rv, bits_per_symbol=2, earlier=soft)
    received = block.decode(soft)
    print(f"failed CRCs after version {rv}:", np.sum(~received.passed))
    if received.passed.all():
        break
print("wrong bits in the payload:", np.sum(received.bits != payload))
