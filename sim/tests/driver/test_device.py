"""The C driver's register routines, on plain memory. examples/soc runs most on the RTL."""

from itertools import chain, permutations

from udec.builds import build_names, load_build
from udec.host import program_writes, resident_program
from udec.host.registers import STATE, Register
from udec_tb.checking.register_file import RegisterFile

WRITES = program_writes(resident_program())


def pairs(items):
    return len(items), *map(int, chain(*items))


def registers_of(name):
    return RegisterFile(load_build(name)).values


def identify(probe, cases):
    calls = [(*pairs(values.items()), "identify", name) for values, name in cases]
    return {result for (result,) in probe.call("device", calls)}


def test_a_build_knows_its_own_core_and_no_other(probe):
    assert identify(probe, [(registers_of(name), name) for name in build_names()]) == {"ok"}
    others = permutations(("default", "small", "large", "tiny", "kautz22"), 2)
    assert identify(probe, [(registers_of(core), name) for core, name in others]) == {"core"}


def test_each_version_and_limit_is_compared(probe):
    lowest_bits = {
        Register.MAGIC: [0],
        Register.VERSIONS: [0, 8, 16],
        Register.FEATURES: [0, 16],
        Register.WIDTHS: [0, 16],
        Register.CAPACITY: [0, 16],
        Register.LDPC_WIDTHS: [0, 8],
        Register.LDPC_CAPACITY: [0],
        Register.KERNEL: [0],
        Register.VITERBI_CAPACITY: [0, 16, 24],
    }
    own = registers_of("default")
    changed = [own | {at: own[at] ^ 1 << bit} for at, bits in lowest_bits.items() for bit in bits]
    assert identify(probe, [(values, "default") for values in changed]) == {"core"}


def test_only_the_enabled_causes_are_returned_and_cleared(probe):
    held = pairs([(Register.INTERRUPT_ENABLE, 0b011), (Register.INTERRUPT_STATUS, 0b110)])
    (answer,) = probe.call("device", [(*held, "take")])
    assert answer == ("ok", 0b010, Register.INTERRUPT_STATUS, 0b010)


def load(probe, writes, state=0):
    held = [(Register.STATE, state), *((address, 1 << 31) for address, _ in WRITES)]
    return probe.call("device", [(*pairs(held), "load", *pairs(writes))])[0]


def test_a_program_is_written_whole_unless_one_is_pending(probe):
    for writes in (WRITES, program_writes(None)):
        assert load(probe, writes, STATE.pack(decoding=1)) == ("ok", *chain(*sorted(writes)))
    assert load(probe, WRITES, STATE.pack(program_pending=1)) == ("busy",)


def test_writes_that_the_core_would_refuse_are_not_made(probe):
    def spoilt(index, address=0, value=0):
        writes = list(WRITES)
        writes[index] = writes[index][0] ^ address, writes[index][1] ^ value
        return writes

    too_long = [(Register.PROGRAM + 4 * i, 0) for i in range(129)]
    bad = [[], WRITES[:-1], [*WRITES[:-3], *WRITES[-2:]]]
    bad += [[*too_long, WRITES[-2], (WRITES[-1][0], WRITES[-1][1] & ~0xFF | 129)]]
    bad += [spoilt(index, address=1 << 12) for index in (0, -2, -1)]
    bad += [spoilt(index, value=1 << 31) for index in (0, -2, -1)]
    assert {load(probe, writes) for writes in bad} == {("option",)}
