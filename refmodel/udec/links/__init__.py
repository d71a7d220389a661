"""A whole link, from random data to counted errors: matching, modulation, fading and HARQ."""

from udec.links.chain import Chain, Receiver, TransportCurve, link_frames
from udec.links.link import Link

__all__ = ["Chain", "Link", "Receiver", "TransportCurve", "link_frames"]
