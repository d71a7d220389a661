"""Verification IP for a `udec_top` anywhere in a design. docs/vip.md shows how to use it."""

from udec.support import shipped
from udec_tb.base.config import UdecConfig
from udec_tb.base.mismatch import CheckError
from udec_tb.vip.env import UdecEnv

__all__ = ["PROBE_SOURCES", "CheckError", "UdecConfig", "UdecEnv"]

PROBE_SOURCES = [shipped.ROOT / "tb" / "hdl" / f"udec_tb_{name}.sv" for name in ("pkg", "probes")]
"""The files of `udec_tb_probes`, to be compiled after the RTL and with `UDEC_TRACE` defined."""
