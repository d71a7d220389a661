"""The RTL decodes with the C driver's words, and the C driver reads the RTL's status."""

from dataclasses import astuple

from udec.builds import load_build
from udec.channel import to_port
from udec.codes import get_code
from udec.error_rate import noisy_frames
from udec.host import Error, Packets, unpack_decisions
from udec_sim.backend.harness import Request, run_frames

BUILD = load_build("default")
# DTMB needs the large build, and so does NR but for its shortest matrices.
CODES = [
    *map(get_code, ["lte-turbo-40", "lte-turbo-1008", "lte-turbo-6144"]),
    *map(get_code, ["wimax-ctc-216", "wimax-ctc-4800", "dvb-rcs-424", "dvb-rcs-1504-swap-even"]),
    *map(get_code, ["wimax-ldpc-576-1/2", "wimax-ldpc-1440-2/3a", "wifi-ldpc-648-1/2"]),
    *(get_code("wifi-ldpc-1944-5/6"), get_code("nr-ldpc-bg2-52", "1/2")),
    get_code("nr-ldpc-bg2-96", "10/12"),
    *map(get_code, ["dvb-rcs2-304", "cc-lte-40", "cc-dvb-60", "cc-umts-1/3-112"]),
    get_code("cc-wifi-4000", "2/3"),
]


def test_frames_of_each_family(probe):
    answers = probe.control(
        [probe.frame(code.name, BUILD, code.rate, number) for number, code in enumerate(CODES)]
    )
    frames = [noisy_frames(code, 5.0, seed=1, numbers=range(1)) for code in CODES]
    requests = [
        Request(Packets((), words, ()), to_port(llrs[0, :llr_count]).tobytes())
        for (_, _, llr_count, _, *words), (_, llrs) in zip(answers, frames, strict=True)
    ]
    replies = run_frames(requests, BUILD)
    statuses = probe.status([reply.status_words for reply in replies])

    for number, (code, reply) in enumerate(zip(CODES, replies, strict=True)):
        assert statuses[number] == ("ok", *astuple(reply.status))
        assert (reply.status.frame_id, reply.status.error) == (number, Error.NONE)
        assert reply.status.passed == (code.mode == "qc-ldpc"), code.name
        assert len(reply.decisions) == answers[number][3]
        assert (unpack_decisions(reply.decisions, code.k) == frames[number][0]).all(), code.name
