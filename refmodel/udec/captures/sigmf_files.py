"""Reads a SigMF recording, whose metadata give the type of its values."""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from udec.captures.source import Source
from udec.captures.stored import StoredArray
from udec.support.text import CHUNK_BYTES

_NAME = re.compile(r"\.sigmf(-meta|-data|\.gz|\.xz|\.zip)?$")


def is_recording(name: str) -> bool:
    """Whether a file is an archive, metadata, or a dataset that has its metadata beside it."""
    if name.endswith(".sigmf-data"):
        return Path(name).with_suffix(".sigmf-meta").exists()
    return _NAME.search(name) is not None


def sigmf_array(source: Source) -> StoredArray:
    """Return the samples of a recording."""
    from sigmf import sigmffile  # noqa: PLC0415 (only those who read one wait for it)

    try:
        with warnings.catch_warnings(action="error", category=UserWarning):  # of a cut dataset
            recording = sigmffile.fromfile(source.name, skip_checksum=True, autoscale=False)
        form = sigmffile.dtype_info(recording.datatype)
        count = len(recording)
    except Exception as error:  # it raises a dozen kinds
        reason = str(error).partition("\n")[0]
        raise source.error(f"this SigMF recording is damaged or incomplete: {reason}") from error
    if recording.num_channels != 1:
        raise source.error(f"this has {recording.num_channels} channels; record the LLRs alone")
    if any(each.get("core:header_bytes") for each in recording.get_captures()[1:]):
        raise source.error("headers lie between the samples; save a conforming SigMF dataset")

    def data() -> Iterator[bytes]:
        for start in range(0, count, CHUNK_BYTES):
            yield recording.read_samples(start, min(CHUNK_BYTES, count - start)).tobytes()

    holds = "complex samples" if form["is_complex"] else None
    return StoredArray(
        "", (count,), np.dtype(np.float32), data, holds=holds, declared=form["component_dtype"]
    )
