"""Finds a code by its name, or by the path of its code file or alist."""

import os
import re
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from udec.codes import ccsds_ldpc, convolutional_standards, ldpc_standards, standards
from udec.codes.code_file import SUFFIXES, read_code_file
from udec.codes.concatenated import ConcatenatedCode, dvb_s2_codes
from udec.codes.convolutional import ConvolutionalCode
from udec.codes.convolutional_standards import convolutional_code, convolutional_stems
from udec.codes.ldpc import LdpcCode
from udec.codes.sparse import SparseCode
from udec.codes.turbo import TurboCode
from udec.errors import UdecError, suggestion

Code = TurboCode | LdpcCode | SparseCode | ConvolutionalCode | ConcatenatedCode


def _dvb_s2_codes() -> Iterable[Code]:
    """They share their inner codes, whose matrices take seconds to build."""
    return dvb_s2_codes(_family("dvb-s2-ldpc").values())


_FAMILIES: dict[str, Callable[[], Iterable[Code]]] = {
    "lte-turbo": standards.lte_turbo_codes,
    "wimax-ctc": lambda: standards.double_binary_codes("wimax-ctc"),
    "dvb-rcs": lambda: standards.with_both_swaps("dvb-rcs"),
    "dvb-rcs2": lambda: standards.with_both_swaps("dvb-rcs2"),
    "umts-turbo": standards.umts_turbo_codes,
    "cdma2000-turbo": standards.cdma2000_turbo_codes,
    "ccsds-turbo": standards.ccsds_turbo_codes,
    "homeplug": standards.homeplug_codes,
    "wimax-ldpc": ldpc_standards.wimax_ldpc_codes,
    "wifi-ldpc": ldpc_standards.wifi_ldpc_codes,
    "nr-ldpc": ldpc_standards.nr_ldpc_codes,
    "dtmb-ldpc": ldpc_standards.dtmb_ldpc_codes,
    "cmmb-ldpc": ldpc_standards.cmmb_ldpc_codes,
    "dvb-s2-ldpc": ldpc_standards.dvb_s2_ldpc_codes,
    "dvb-s2": _dvb_s2_codes,
    "ccsds-ldpc": ccsds_ldpc.ccsds_ldpc_codes,
    "ccsds-tc-ldpc": ccsds_ldpc.ccsds_tc_ldpc_codes,
    "cc-": convolutional_standards.typical_convolutional_codes,
}
_VARIANTS = ("-swap-even", "-later")
# A name is a stem, a size, and perhaps a rate or a variant.
_NAME = re.compile(
    r"(\D+|nr-ldpc-bg\d|dvb-s2-ldpc|dvb-s2|dvb-rcs2|cdma2000-turbo)-([0-9]{1,18})(-.+)?"
)
_CONVOLUTIONAL_NAME = re.compile(r"(cc-.+)-([0-9]{1,18})")
# What the size in a name is, by the last word of the stem.
_SIZE_IN_WORDS = {
    **dict.fromkeys(("ldpc", "s2"), "length of {} bits"),
    **dict.fromkeys(("bg1", "bg2"), "lifting size {}"),
}


def all_codes(*, variants: bool = False, concatenated: bool = False) -> list[Code]:
    """Return every standard code, by family and size; with `variants`, the other forms too.

    A convolutional code may have any length, so only a few typical ones are here. The
    `concatenated` codes are those of which the core decodes only the inner one.
    """
    codes = [code for family in _FAMILIES for code in _family(family).values()]
    codes = [code for code in codes if concatenated or not isinstance(code, ConcatenatedCode)]
    return [code for code in codes if variants or not code.name.endswith(_VARIANTS)]


def get_code(name: str | os.PathLike[str], rate: str | None = None) -> Code:
    """Return the code of this name, in any letter case, or of this file, at `rate` if given."""
    code = _find(name) if isinstance(name, str) else read_code_file(Path(name))
    return code if rate is None else code.at_rate(rate)


@cache
def _family(family: str) -> dict[str, Code]:
    return {code.name: code for code in _FAMILIES[family]()}


def _find(name: str) -> Code:
    for family in _FAMILIES:
        if name.lower().startswith(family) and name.lower() in _family(family):
            return _family(family)[name.lower()]
    asked = _CONVOLUTIONAL_NAME.fullmatch(name.lower())
    if asked and asked[1] in convolutional_stems():
        return convolutional_code(asked[1], int(asked[2]))
    # Names have slashes and dots too, so those do not make a path.
    if name.lower().endswith(SUFFIXES) or (name and os.path.exists(name)):  # noqa: PTH110
        return read_code_file(Path(name))
    raise UdecError(_explain_unknown(name))


def _explain_unknown(name: str) -> str:
    if name.lower().startswith("cc-"):
        forms = ", ".join(f"{stem}-K" for stem in convolutional_stems())
        return f"unknown code {name!r}; for K information bits the convolutional codes are {forms}"
    names = [code.name for code in all_codes(variants=True, concatenated=True)]
    if asked := _NAME.fullmatch(name.lower()):
        stem, size, ending = asked[1], int(asked[2]), asked[3]
        kin = [match for match in map(_NAME.fullmatch, names) if match and match[1] == stem]
        if same_size := [match[0] for match in kin if int(match[2]) == size]:
            return f"unknown code {name!r}; of that size there is {', '.join(same_size)}"
        if kin:
            alike = [match for match in kin if match[3] == ending]
            alike = alike or [match for match in kin if match[3] == kin[0][3]]
            nearest = [match[0] for match in alike if int(match[2]) < size][-1:]
            nearest += [match[0] for match in alike if int(match[2]) > size][:1]
            word = "" if stem.startswith("ccsds") else stem.split("-")[-1]
            what = _SIZE_IN_WORDS.get(word, "size of {} information bits")
            return f"{stem} has no {what.format(size)}; the nearest is {' or '.join(nearest)}"
    return (
        f"unknown code {name!r}{suggestion(name.lower(), names)}; "
        "give a name that `udec codes` lists, or the path of a code file or an alist"
    )
