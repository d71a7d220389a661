"""`udec vectors`: stimulus and expected output, for a bench in another simulator."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from itertools import repeat

from udec.builds import Build
from udec.channel import to_port
from udec.cli import files, flags, trials
from udec.codes import Code
from udec.decoder import Decoder
from udec.diagnosis.doubts import holds_data
from udec.errors import UdecError
from udec.options import Options
from udec.support.arrays import Quantised


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(vectors, "write stimulus and expected output as files for $readmemh")
    flags.add_code(command, "codes to send in rotation", several=True)
    command.add_argument(
        "-o", "--output", required=True, metavar="FOLDER", help="for the six files"
    )
    files.add_llr_file(command, "one code's frames, in place of random ones", flag="--llrs")
    trials.add_program(command)
    flags.add_number(command, "--frames", "random frames of each code", least=1, default=2)
    trials.add_noise(command)


def vectors(arguments: Namespace) -> None:
    """Write the files, and say for which build they are."""
    if arguments.file and len(arguments.codes) > 1:
        raise UdecError("a file of LLRs holds frames of one code, so name only that")
    program = trials.chosen_program(arguments)
    codes, options, build = trials.chosen_codes(arguments.codes, arguments)
    # Loaded late, so that bad input is refused without waiting for numba.
    from udec.vectors import Frame, write_vectors  # noqa: PLC0415

    frames = map(Frame._make, _received(codes, options, build, arguments))
    count = write_vectors(arguments.output, frames, build, program)
    print(f"{arguments.output}: {count} frame{'s' * (count > 1)} for build {build.name}")


def _received(
    codes: list[Code], options: Options, build: Build, arguments: Namespace
) -> Iterator[tuple[Code, Quantised, Options]]:
    if arguments.file:
        (code,) = codes
        decoder = Decoder(code, options, build)
        decodes = partial(holds_data, Decoder(code, backend="float").judge())
        more = {"taker": code.name, "k": code.k, "decodes": decodes}
        for batch in files.llr_batches(arguments, arguments.file, code.n, **more):
            llrs = code.depuncture(batch)
            yield from zip(repeat(code), to_port(llrs), decoder.frame_options(llrs))
        return
    for number in range(arguments.frames):
        for code in codes:
            yield code, trials.random_frame(code, options, number, arguments)[1], options
