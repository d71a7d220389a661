"""The one way in: a `Decoder` is a code, its options, a build and a back end."""

import os
import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, replace
from importlib.metadata import entry_points
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import Build, load_build
from udec.channel import PORT_STEPS_PER_UNIT
from udec.codes import Code, ConcatenatedCode, ParityCheckCode, checked_code, inner_code
from udec.decoders import ALGORITHMS, OPTIONS_OF_FLOAT, Algorithm, Decoded, checked_algorithm
from udec.diagnosis.doubts import doubt
from udec.diagnosis.fit import JUDGES, Judge
from udec.errors import MismatchError, UdecError, checked_choice, suggestion
from udec.options import (
    OPTIONS,
    RULES,
    CheckNode,
    Options,
    StopRule,
    options_by_erasures,
    resolve,
    usual_build,
)
from udec.support.arrays import Reals, Singles, as_llrs

BACKENDS = ("model", "float", "rtl")

KEYWORDS = ("build", "backend", "algorithm", *(field.name for field in fields(Options)))
_ITEM_NAMES = {"bits": "bit", "soft": "soft value"}


@dataclass(frozen=True, init=False)
class Decoder:
    """Refuses what cannot be decoded once, here. Each option may also be given as a keyword.

    build: by default `nr` or `satellite` for their codes, or else the first shipped one that
        holds the frame. Floating point has none.
    backend: the bit-exact "model", "float", or the simulated "rtl", which the model then checks.
    algorithm: by default the hardware's. It reads None if that is three-min, a `check_node`.
    """

    code: Code
    options: Options
    build: Build | None
    backend: str
    algorithm: Algorithm | None

    def __init__(
        self,
        code: Code,
        options: Options | None = None,
        build: Build | str | os.PathLike[str] | None = None,
        backend: str = "model",
        algorithm: Algorithm | str | None = None,
        **keywords: Any,
    ) -> None:
        for name in keywords.keys() - KEYWORDS:
            raise UdecError(f"decode has no option {name!r}{suggestion(name, KEYWORDS)}")
        code, options = checked_code(code), replace(options or Options(), **keywords)
        is_named, algorithm = algorithm is not None, checked_algorithm(code, algorithm)
        if isinstance(code, ConcatenatedCode) and StopRule(options.stop).is_crc:
            raise UdecError(
                f"the core cannot stop on a CRC that lies inside {code.name}'s BCH code"
            )
        if checked_choice("backend", backend, BACKENDS) == "float":
            if build is not None:
                raise UdecError('floating point has no build; leave it out, or use backend="model"')
        elif algorithm is not ALGORITHMS[code.kind][0]:
            raise UdecError(f'{algorithm} needs --backend float, or in Python backend="float"')
        else:
            build = usual_build([code], options) if build is None else _loaded(build)
            if is_named and algorithm is Algorithm.MIN_SUM and build.has_engine:
                options = _with_min_sum(options)
        given = {"code": code, "options": options, "build": build, "backend": backend}
        vars(self).update(given, algorithm=algorithm)
        if self.settings().get("check_node") is CheckNode.THREE_MIN:
            vars(self).update(algorithm=None)

    def __call__(self, llrs: ArrayLike) -> Decoded:
        """Decode natural-log LLRs, positive for bit 0, in the order of `code.encode`.

        The shape is (frames, n), or (n,), in which case the results have no axis of frames either.
        """
        received = as_llrs(llrs, self.code.n)
        decoded = self.decode_mother(self.code.depuncture(received))
        return Decoded._make(field[0, ...] for field in decoded) if received.ndim == 1 else decoded

    def decode_mother(self, llrs: Reals | Singles, first_frame: int = 0) -> Decoded:
        """Decode LLRs in mother order, (frames, mother_n). Messages count on from `first_frame`."""
        decoded = self._decode_inner(llrs, first_frame)
        if isinstance(self.code, ConcatenatedCode):
            return _corrected(self.code, decoded, np.atleast_2d(llrs))
        if isinstance(self.code, ParityCheckCode) and self.code.known_positions.size:
            return _with_its_zeros(self.code, decoded, np.atleast_2d(llrs))
        return decoded

    def _decode_inner(self, llrs: Reals | Singles, first_frame: int) -> Decoded:
        # Loaded late, so that bad input is refused without waiting for numba.
        if self.build is None:
            from udec.decoders import floating  # noqa: PLC0415

            return floating.decode(self._inner, llrs, self.options, self.algorithm)
        from udec.decoders import fixed  # noqa: PLC0415

        predicted = self._as_a_host(fixed.decode, np.atleast_2d(llrs))
        if self.backend == "rtl":
            seen = self._as_a_host(rtl_backend().decode, np.atleast_2d(llrs))
            _compare(seen, predicted, first_frame + 1)
        return predicted

    def settings(self) -> dict[str, Any]:
        """Return all that decides the results: options with their defaults, and word widths."""
        rules = RULES[self.code.kind]
        if self.build is None:
            found = rules.floating_settings(self._inner, self.options)
            return {name: value for name, value in found.items() if self.heeds(name)}
        widths = {key: getattr(self.build, key) for key in rules.WORD_WIDTHS}
        return asdict(resolve(self._inner, self.options, self.build)) | widths

    def heeds(self, option: str) -> bool:
        """Return whether this decoder has any use for an option."""
        if self.build is None:
            return option in OPTIONS_OF_FLOAT[checked_algorithm(self.code, self.algorithm)]
        return self.code.kind in OPTIONS[option].kinds

    def frame_options(self, llrs: Any) -> list[Options]:
        """Return the options that a host gives the core with each frame, (frames, mother_n)."""
        assert self.build
        return options_by_erasures(self._inner, llrs, self.options, self.build)

    def judge(self) -> Judge:
        """Return a judge of the decisions. It spares the simulator, and checks parity unasked."""
        backend = "model" if self.build else "float"
        trial = Decoder(self.code, self.options, self.build, backend, self.algorithm, stop="auto")
        return JUDGES[self.code.kind](self.code, trial, self.options)

    @property
    def _inner(self) -> Code:
        return inner_code(self.code)

    def _as_a_host(self, core: Callable[..., Decoded], llrs: Any) -> Decoded:
        """Round the LLRs for the port, and send the frames of equal options together."""
        from udec.decoders.simd.ports import quantised  # noqa: PLC0415

        port_llrs, groups, frame = quantised(llrs), defaultdict[Options, list[int]](list), 0
        for own, run in groupby(self.frame_options(llrs)):
            groups[own] += range(frame, frame := frame + len(list(run)))
        if len(groups) <= 1:
            return core(self._inner, port_llrs, next(iter(groups), self.options), self.build)
        parts = [core(self._inner, port_llrs[at], own, self.build) for own, at in groups.items()]
        places = np.argsort(np.concatenate(list(groups.values())))
        return Decoded._make(field[places] for field in Decoded.join(parts))


def decode(code: Code, llrs: ArrayLike, **choices: Any) -> Decoded:
    """Do as `Decoder(code, **choices)(llrs)`, and warn if the values do not look like LLRs."""
    decoder = Decoder(code, **choices)
    decoded = decoder(llrs)
    if found := doubt(decoder.judge(), as_llrs(llrs, code.n), decoded):
        warnings.warn(found, stacklevel=2)
    return decoded


def chosen_option(name: str, choices: dict[str, Any]) -> Any:
    """Return the value that these keywords of `Decoder` give an option."""
    return choices.get(name, getattr(choices.get("options") or Options(), name))


def _with_min_sum(options: Options) -> Options:
    if options.check_node == CheckNode.THREE_MIN:
        raise UdecError("choose the min-sum algorithm or the three-min check node, not both")
    return replace(options, check_node=CheckNode.MIN_SUM)


def _corrected(code: ConcatenatedCode, inner: Decoded, llrs: Any) -> Decoded:
    """Apply the outer code, whose verdict is the frame's. A corrected bit is barely believed."""
    words, found = code.outer.decode(inner.bits)
    bits, soft = words[:, : code.k], inner.soft[:, : code.k]
    if soft.size:
        soft = np.where(bits == inner.bits[:, : code.k], soft, 1 - 2 * bits.view(np.int8))
    # Erasures decode to the zero word, which is a codeword. So that one needs more evidence.
    is_heard = inner.passed | (2 * (llrs * PORT_STEPS_PER_UNIT >= 1).sum(axis=1) > code.n)
    passed = found & (is_heard | words.any(axis=1))
    return inner._replace(bits=bits, checked=np.ones_like(found), passed=passed, soft=soft)


def _with_its_zeros(code: ParityCheckCode, decoded: Decoded, llrs: Any) -> Decoded:
    """Fail a word in which the checks have overruled the known zeros, as with the wrong sign.

    The core does not output those. With them put back, half of the parity bits differ.
    """
    signs = np.sign(llrs) * (1 - 2 * code.mother_codewords(decoded.bits).view(np.int8))
    parity = signs[:, code.information_positions[-1] + 1 :]
    fits = 2 * parity.sum(axis=1) >= np.count_nonzero(parity, axis=1)
    return decoded._replace(passed=decoded.passed & fits)


def rtl_backend() -> Any:
    """Load the package that simulates the RTL, which offers itself through an entry point."""
    try:
        return entry_points(group="udec.backends")["rtl"].load()
    except (KeyError, ImportError) as error:
        raise UdecError(f"cannot run the RTL ({error}); `make setup` installs its tools") from None


def _loaded(build: object) -> Build:
    if isinstance(build, str | os.PathLike):
        return load_build(build)
    if not isinstance(build, Build):
        raise UdecError(f"build must be a name, a path or a Build, not {build!r}")
    return build


def _compare(seen: Decoded, expected: Decoded, first_number: int) -> None:
    for field, item in _ITEM_NAMES.items():
        rtl_shape, predicted_shape = (getattr(side, field).shape for side in (seen, expected))
        if rtl_shape != predicted_shape:
            raise MismatchError(
                f"from frame {first_number} on, the RTL gave {rtl_shape} (frames, {item}s) "
                f"and the model {predicted_shape}"
            )
    for frame in range(len(expected.bits)):
        for field in Decoded._fields:
            rtl, predicted = (np.ravel(getattr(side, field)[frame]) for side in (seen, expected))
            wrong = np.flatnonzero(rtl != predicted)
            if wrong.size:
                what = f"{_ITEM_NAMES[field]} {wrong[0]}" if field in _ITEM_NAMES else field
                raise MismatchError(
                    f"frame {first_number + frame}: {what} is {rtl[wrong[0]]} "
                    f"in the RTL but {predicted[wrong[0]]} in the model"
                )
