"""Times a frame of any mode."""

from functools import lru_cache

from udec.builds import Build
from udec.codes import Code
from udec.host.control import control_words
from udec.host.formats import Mode
from udec.host.modes import compiler_of
from udec.host.stages import FrameTiming
from udec.options import Options, as_configured, resolve


@lru_cache(maxsize=2048)
def frame_timing(code: Code, options: Options, build: Build) -> FrameTiming:
    """Time a frame whose table, if it has one, is there. Raises `UdecError` if it does not fit."""
    code, words = as_configured(code, options, build), control_words(code, options, build)
    timed = compiler_of(Mode.named(code.mode), build).timing(
        code, resolve(code, options, build), build
    )
    return timed._replace(configure=timed.configure + len(words))
