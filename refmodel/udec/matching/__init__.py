"""Rate matching and its inverse, for LTE, NR, WiMAX CTC and 802.11n.

`RateMatcher` serves one code block. A `TransportBlock` or a `WifiPacket` is cut into several.
"""

from udec.matching.blocks import Received
from udec.matching.matcher import RateMatcher
from udec.matching.transport import TransportBlock, lte_transport_block, nr_transport_block
from udec.matching.wifi import WifiPacket, wifi_packet

__all__ = [
    "RateMatcher",
    "Received",
    "TransportBlock",
    "WifiPacket",
    "lte_transport_block",
    "nr_transport_block",
    "wifi_packet",
]
