"""`udec.decode`: one call for any code, from LLRs as received, with either software back end."""

import os
import warnings
from typing import Literal, TypedDict, Unpack

from numpy.typing import ArrayLike

from udec.arrays import Reals, as_llrs
from udec.builds import Build, load_build, shipped_builds
from udec.codes import Code, checked_code
from udec.decoders import Decoded, algorithms_for, checked_algorithm
from udec.doubts import doubt
from udec.error_rate import floating_point, model
from udec.errors import UdecError, suggestion
from udec.fit import Judge
from udec.options import Options, holds

_ROOMIEST_BUILD = "large"


class Choices(TypedDict, total=False):
    """The keywords of `decode`: the command's flags, of which all but three are `Options`."""

    backend: Literal["model", "float"]
    algorithm: str | None
    build: Build | str | os.PathLike[str] | None
    iterations: int | None
    schedule: str
    asips: int | None
    window: int | None
    scale: int | None
    rounding: int | None
    input_shift: int | None
    stop: str
    soft: bool
    bit_level: bool
    force_table: bool
    block: int | None
    warm_up: int | None
    depth: int | None
    start: str | None
    input_limit: int | None
    code_rate: float | None


def decode(code: Code, llrs: ArrayLike, **choices: Unpack[Choices]) -> Decoded:
    """Decode natural-log LLRs, positive for bit 0, in the order of `code.encode`.

    The shape is (frames, n), or (n,), in which case the results have no axis of frames either.
    The default back end is the fixed-point model of the first shipped build that holds the code.
    """
    code = checked_code(code)
    received = as_llrs(llrs, code.n)
    decoded = _decode_mother(code, code.depuncture(received), choices.copy())

    def trial(frames: Reals) -> Decoded:
        return _decode_mother(code, code.depuncture(frames), choices | {"stop": "auto"})

    if found := doubt(Judge(code, trial, choices.get("start")), received, decoded):
        warnings.warn(found, stacklevel=2)
    return Decoded._make(field[0, ...] for field in decoded) if received.ndim == 1 else decoded


def _decode_mother(code: Code, llrs: Reals, choices: Choices) -> Decoded:
    known = Choices.__annotations__
    for name in choices:
        if name not in known:
            raise UdecError(f"decode has no option {name!r}{suggestion(name, known)}")
    backend, build = choices.pop("backend", "model"), choices.pop("build", None)
    algorithm = checked_algorithm(code, choices.pop("algorithm", None))
    options = Options(**choices)  # type: ignore[misc]
    if backend not in ("model", "float"):
        raise UdecError(f"backend must be model or float, not {backend!r}")
    if backend == "float" and build is not None:
        raise UdecError('floating point has no build; leave it out, or use backend="model"')
    if backend == "model" and algorithm is not (hardware := algorithms_for(code)[0]):
        raise UdecError(f'the hardware is {hardware}; {algorithm} needs backend="float"')

    if backend == "float":
        return floating_point(code, options, algorithm)(llrs)
    return model(code, options, _chosen_build(code, options, build))(llrs)


def _chosen_build(code: Code, options: Options, given: object) -> Build:
    if given is None:
        holders = (build for build in shipped_builds() if holds(code, options, build))
        return next(holders, None) or load_build(_ROOMIEST_BUILD)  # which will name its limit
    if isinstance(given, str | os.PathLike):
        return load_build(given)
    if not isinstance(given, Build):
        raise UdecError(f"build must be a name, a path or a Build, not {given!r}")
    return given
