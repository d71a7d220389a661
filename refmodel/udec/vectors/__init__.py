"""What the core's ports must carry for a frame, and that as files for any simulator."""

from udec.vectors.files import write_vectors
from udec.vectors.ports import Frame

__all__ = ["Frame", "write_vectors"]
