"""The first fault of a frame's packets, by the rules of docs/integration.md and docs/tables.md.

It reads only what goes in at the ports, so it is a second opinion on each injected fault.
"""

import numpy as np

from udec.builds import MODES
from udec.builds.bank_assignment import BANKS
from udec.builds.partition import HOME_GROUP
from udec.host import Error, formats
from udec.host.formats import (
    BLOCKS,
    CODEWORD,
    COLUMN,
    CONTENTS,
    CONVOLUTION,
    EDGE,
    EXCHANGE,
    FRAME,
    GENERATORS,
    HEADER,
    LANES,
    MATRIX,
    PIECE,
    SCHEDULE,
    SHARES,
    STOP,
    TABLE,
    TRELLIS,
    Check,
    Ending,
    Mode,
    Piece,
)

TURBO = (Mode.BINARY_TURBO, Mode.DOUBLE_BINARY_TURBO)


class RefusalError(Exception):
    pass


def require(holds, error):
    if not holds:
        raise RefusalError(error)


def first_fault(frame, build):
    """Return the frame's error, and whether the ASIPs have started by the time that it shows."""
    reader = Reader(frame, build)
    try:
        reader.read()
    except RefusalError as refusal:
        return refusal.args[0], reader.started
    return Error.NONE, True


def all_differ(values):
    return len(np.unique(values)) == np.size(values)


def field(layout, name, words):
    return (words & layout[name].mask) >> layout[name].lsb


class Reader:
    def __init__(self, frame, build):
        self.frame, self.build, self.started = frame, build, False
        self.words = list(frame.control)
        self.table_id, self.shuffled, self.edges, self.generators = None, 0, 0, []

    def take(self, layout, reserved=Error.OPTION):
        require(self.words, Error.CONTROL_SHORT)
        word = self.words.pop(0)
        require(not reserved or layout.pack(**layout.unpack(word)) == word, reserved)
        return layout.unpack(word)

    def read(self):
        build, header = self.build, self.take(HEADER)
        require(header["version"] == formats.CONTROL_VERSION, Error.VERSION)
        require(header["mode"] in tuple(Mode), Error.MODE)
        self.mode = Mode(header["mode"])
        require(
            any(Mode.named(m) is self.mode for m in MODES if m in build.modes), Error.MODE_ABSENT
        )

        require(self.words, Error.CONTROL_SHORT)
        self.k = FRAME.unpack(self.words[0])["length"]
        most = 2 * build.asips * build.symbol_rows
        require(self.k and (self.mode not in TURBO or self.k <= most), Error.LENGTH)
        require(self.take(FRAME)["iterations"], Error.OPTION)
        others = {
            Mode.QC_LDPC: self.quasi_cyclic,
            Mode.ANY_MATRIX_LDPC: self.any_matrix,
            Mode.CONVOLUTIONAL: self.convolutional,
        }
        llrs = others.get(self.mode, self.turbo)()
        require(not self.words, Error.CONTROL_LONG)

        entries = None if self.table_id is None else self.table()
        self.llrs(llrs)
        if self.mode in TURBO:
            self.interleaver(entries)
        elif entries is not None:
            self.tokens(entries)

    def llrs(self, count):
        self.started = False  # the ASIPs wait for these, though not for a table's later rows
        keep, beat = np.array(self.frame.keep, int), self.build.beat_bytes
        rises = np.flatnonzero(np.diff(keep) > 0) + 1
        require(not (rises % beat).any(), Error.LLR_KEEP)
        kept = keep.sum() if len(keep) else len(self.frame.llrs)
        require(kept >= count, Error.LLR_SHORT)
        require(kept == count, Error.LLR_LONG)

    def exchange(self):
        it = self.take(EXCHANGE)
        require(1 <= it["scale"] <= 16 and it["rounding"] <= 15, Error.OPTION)
        require(it["check"] <= max(Check), Error.OPTION)
        require(self.mode is Mode.DOUBLE_BINARY_TURBO or not it["swap"], Error.OPTION)
        require(self.mode not in TURBO or it["check"] != Check.PARITY, Error.OPTION)
        return it

    # ---------------------------------------------------------------- Turbo

    def turbo(self):
        build, couples, symbols = self.build, self.mode is not Mode.BINARY_TURBO, (self.k + 1) // 2
        require(self.words, Error.CONTROL_SHORT)
        it = SCHEDULE.unpack(self.words[0])
        self.sub_block, self.shuffled, table = it["sub_block"], it["shuffled"], it["from_table"]
        require(build.table_rows or not table, Error.TABLE)
        require(build.has_own_trellises or not it["own_trellis"], Error.TRELLIS)
        require(self.k % 2 == 0 or (table and not couples), Error.LENGTH)
        self.take(SCHEDULE)
        longest = min(build.symbol_rows, it["window"] * build.max_windows) << self.shuffled
        require(it["window"] <= build.max_window and self.sub_block <= longest, Error.OPTION)
        require(symbols <= self.sub_block * (build.asips >> self.shuffled), Error.OPTION)
        require(couples or not (it["one_parity"] or it["bit_level"]), Error.OPTION)
        exchange = self.exchange()

        llrs = self.trellis(couples, table) if it["own_trellis"] else 3 * self.k + 12
        if table:
            self.table_id = self.take(TABLE)["table_id"]
        for decoder in () if table else range(2):
            values = []
            for _ in range(formats.RECURRENCE_WORDS):
                values.append(lanes := [*self.take(LANES).values()])
                require(max(lanes) < symbols, Error.INTERLEAVER)
                require(not couples or len(set(lanes)) == 1, Error.INTERLEAVER)
            self.generators.append(values[: 3 + exchange[f"last_step_{decoder}"]])
        return (2 if it["one_parity"] else 3) * self.k if couples else llrs

    def trellis(self, couples, table):
        build, it = self.build, self.take(TRELLIS, Error.TRELLIS)
        cells, b_taps, unsent = it["feedback"].bit_length() - 1, it["b_taps"], it["unsent"]
        taps = [it[f"parity_{number}"] for number in range(3)]
        parities = np.count_nonzero(taps)
        require(it["feedback"] % 2 and 4 <= 2**cells <= build.max_states, Error.TRELLIS)
        require(parities and all(taps[:parities]) and not max(taps) >> cells + 1, Error.TRELLIS)
        if couples:
            later = b_taps % (1 << cells - 1)
            reduced = later == (0b011 if cells == 3 else 0b101)
            require(later if build.acs_network == "full" else reduced, Error.TRELLIS)
            require(not (b_taps >> cells or taps[2] or unsent or it["joint_tail"]), Error.TRELLIS)
            return None
        may_lack = (1 << parities) - 2 if it["joint_tail"] else 0
        require(table and parities <= build.max_parities, Error.TRELLIS)
        require(not (b_taps or unsent & ~may_lack), Error.TRELLIS)
        rows = build.channel_rows << self.shuffled
        require(parities == 1 or 2 * self.sub_block <= rows, Error.LENGTH)
        step = 1 + 2 * parities - unsent.bit_count()
        return self.k * step + cells * (step if it["joint_tail"] else 2 + 2 * parities)

    def interleaver(self, entries):
        symbols, asips = (self.k + 1) // 2, self.build.asips
        for address, difference, *steps in self.generators:
            differences = np.cumsum([difference, *np.resize(steps, (symbols, 2))], axis=0)
            lanes = np.cumsum([address, *differences], axis=0)[:symbols] % symbols
            require(all(map(all_differ, lanes.T)), Error.INTERLEAVER)
        for decoder in () if entries is None else range(2):
            self.started = decoder == 1
            rows = entries[:, decoder * (asips // 2) :]
            words = (rows if self.shuffled else np.split(entries, 2)[decoder]).T.ravel()
            bits = np.stack([field(LANES, lane.name, words) for lane in LANES.fields], 1)
            places = bits[:symbols, 0] // 2 if self.mode is TURBO[1] else bits.ravel()[: self.k]
            require(all_differ(places), Error.INTERLEAVER)

    # ---------------------------------------------------------------- Quasi-cyclic LDPC

    def place(self, it):
        build = self.build
        require(it["node"] < build.asips and it["bank"] < BANKS, Error.MATRIX)
        require(it["slot"] < build.column_slots, Error.MATRIX)
        return it["node"], it["bank"], it["slot"]

    def quasi_cyclic(self):
        build, (z, count, layers) = self.build, self.take(MATRIX).values()
        require(0 < z <= build.max_lifting and 0 < count <= build.max_columns, Error.LENGTH)
        require(0 < layers <= build.max_rounds, Error.LENGTH)
        self.exchange()
        columns = {}
        for _ in range(count):
            place = self.place(it := self.take(COLUMN, Error.MATRIX))
            require(place not in columns, Error.MATRIX)
            columns[place] = it["information"]
        rounds, of_layer, in_layer, banks = 0, 0, set(), set()
        while layers:
            place = self.place(it := self.take(EDGE, Error.MATRIX))
            require(place in columns.keys() - in_layer and place[:2] not in banks, Error.MATRIX)
            require(it["shift"] < z and it["ends_round"] >= it["ends_layer"], Error.MATRIX)
            require(rounds < build.max_rounds and of_layer < build.column_slots, Error.MATRIX)
            require(z * sum(columns.values()) == self.k, Error.LENGTH)
            in_layer, banks = in_layer | {place}, banks | {place[:2]}
            if it["ends_round"]:
                rounds, of_layer, banks = rounds + 1, of_layer + 1, set()
            if it["ends_layer"]:
                layers, of_layer, in_layer = layers - 1, 0, set()
        return z * count

    # ---------------------------------------------------------------- Convolutional

    def convolutional(self):
        build, it = self.build, self.take(CONVOLUTION, Error.TRELLIS)
        length, outputs, ending = it["constraint_length"], it["outputs"], it["ending"]
        require(3 <= length <= build.max_constraint, Error.TRELLIS)
        require(2 <= outputs <= build.max_outputs and ending <= max(Ending), Error.TRELLIS)
        require(not it["inverted"] >> outputs, Error.TRELLIS)

        block, warm_up, depth = self.take(BLOCKS).values()
        circular, held = (
            ending == Ending.TAIL_BITING,
            build.symbol_rows * (4 if outputs == 2 else 2),
        )
        kept = (build.survivor_rows // 2 if length > 7 else 2 * build.survivor_rows) - 8
        require((block | warm_up | depth) % 4 == 0 and depth >= formats.LEAST_DEPTH, Error.OPTION)
        require(0 < block <= 2 * build.symbol_rows and block + depth <= kept, Error.OPTION)
        require(circular or warm_up + block + depth <= held, Error.OPTION)
        require(not circular or self.k <= min(held, block * build.asips), Error.LENGTH)
        for first in (0, 2):
            for number, taps in enumerate(self.take(GENERATORS, Error.TRELLIS).values(), first):
                require(not taps >> (length if number < outputs else 0), Error.TRELLIS)
        return outputs * (self.k + (length - 1) * (ending == Ending.ZERO_TAIL))

    # ---------------------------------------------------------------- Any matrix, and tables

    def any_matrix(self):
        build = self.build
        self.sub_block, self.edges = self.take(SHARES).values()
        require(self.sub_block <= build.symbol_rows, Error.LENGTH)
        require(0 < self.edges <= build.max_edges, Error.LENGTH)
        self.exchange()
        self.table_id = self.take(TABLE)["table_id"]
        llrs = self.take(CODEWORD, Error.LENGTH)["llrs"]
        require(self.k <= llrs <= HOME_GROUP * self.sub_block * build.asips, Error.LENGTH)
        return llrs

    def table(self):
        """Return the entries by row and ASIP. Rows that follow the frame's packet come too late."""
        build, turbo = self.build, self.mode in TURBO
        require(self.frame.before, Error.TABLE)
        ((piece, *opening),) = self.frame.before
        contents = CONTENTS.pack(length=self.k, mode=self.mode, shuffled=self.shuffled)
        shares = SHARES.pack(sub_block=self.sub_block, edges=self.edges)
        require(opening[:3] == [contents, shares, self.table_id], Error.TABLE)
        rows, fewest = PIECE.unpack(piece)["rows"], HOME_GROUP * self.sub_block + self.edges + 1
        allowed = (
            [2 * self.sub_block >> self.shuffled] if turbo else range(fewest, fewest + self.edges)
        )
        require(rows <= build.table_rows and rows in allowed, Error.TABLE)

        width, words = build.asips + -build.asips % build.table_buses, opening[3:]
        self.check_entries(words, width, rows)
        for piece, *more in () if turbo else self.frame.after:
            self.started = True
            if PIECE.unpack(piece)["piece"] != Piece.MORE:
                break
            words += more
            self.check_entries(words, width, rows)
        require(len(words) == rows * width, Error.TABLE)
        return np.reshape(words, (rows, width))[:, : build.asips]

    def check_entries(self, given, width, rows):
        row, asip = np.divmod(np.arange(min(len(given), rows * width)), width)
        words = np.array(given[: len(row)], np.int64)[asip < self.build.asips]
        if self.mode in TURBO:
            bits = [field(LANES, lane.name, words) for lane in LANES.fields]
            require(np.max(bits, initial=0) < self.k, Error.INTERLEAVER)
        else:
            home = HOME_GROUP * self.sub_block
            decides = row[asip < self.build.asips] >= home + self.edges
            node, slot, used = (field(STOP, name, words) for name in ("node", "slot", "used"))
            fits = np.where(
                decides, (slot < home) & (node * home + slot < self.k), slot < self.edges
            )
            reserved = words & sum(1 << bit for bit in STOP.reserved_bits)
            require((fits & (node < self.build.asips) & (reserved == 0)).all(), Error.MATRIX)
            require(len(given) < rows * width or used[decides].sum() == self.k, Error.MATRIX)
        require(len(given) <= rows * width, Error.TABLE)

    def tokens(self, entries):
        """Every stop must get its first token, and every bit one decision, from a reported stop."""
        self.started, home = True, HOME_GROUP * self.sub_block
        inject, sweep, decide = np.split(entries, [home, home + self.edges])

        def flagged(words, name):
            return words & STOP[name].mask != 0

        def places(words):
            return words[flagged(words, "used")] & (STOP["node"].mask | STOP["slot"].mask)

        sent = {*places(inject).tolist(), *places(sweep[~flagged(sweep, "last")]).tolist()}
        require(len(sent) == flagged(sweep, "used").sum(), Error.MATRIX)
        require(all_differ(places(decide)), Error.MATRIX)
        reported = (flagged(sweep, "used") & flagged(sweep, "reported")).sum(axis=0)
        require((flagged(decide, "used").sum(axis=0) <= reported).all(), Error.MATRIX)
