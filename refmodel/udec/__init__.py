"""UDec's reference library: channel codes, their decoders, and the `udec` command.

One sign convention holds throughout: a positive LLR means bit 0, and zero is an erasure.
"""
