"""What both LDPC modes share."""

from udec.options import StopRule
from udec_tb.stimulus.modes.mode import CodeT, Mode, Round


class Ldpc(Mode[CodeT]):
    """Layered decoding, with the parity stop."""

    schedules = ("layered",)
    styles = ({"stop": StopRule.PARITY}, {"stop": StopRule.NONE})
    rules = tuple(rule for rule in StopRule if rule not in (StopRule.AUTO, StopRule.CRC16))
    waterfall_db = (1.0, 7.0)

    def is_within(self, code: CodeT, limits: Round) -> bool:
        return code.mother_n <= limits.most_ldpc_llrs
