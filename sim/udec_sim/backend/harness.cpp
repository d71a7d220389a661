// Streams frames through the Verilated core: at full rate, or with stalls if given a seed.
//
// Arguments: that seed or 0, and then 1 to trace the instructions.
// In:  a packet of register writes, each a 32-bit address and value, to make before any frame. Then
//      for each frame, its LLR packet, a TKEEP byte for each LLR (or none to keep all), and any
//      number of control packets, ended by an empty one. Each is a 32-bit size and its bytes.
// Out: for each frame, its status packet, its decision packet and a packet of Issues, in the same
//      form, then a Timing.
// Numbers are little-endian, like the ports.

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>
#include <vector>

#include "Vtop.h"
#include "Vtop__Dpi.h"

namespace {

using Packet = std::vector<uint8_t>;

// Longer than the core's own cycle limit, so silence for this long is a hang.
constexpr uint64_t kPatience = uint64_t{1} << 27;
constexpr int kIdleCycles = 50;
constexpr int kRegisterPatience = 100;

bool read_packet(std::vector<Packet>& packets) {
  uint32_t size;
  if (std::fread(&size, sizeof size, 1, stdin) != 1) return false;
  packets.emplace_back(size);
  return std::fread(packets.back().data(), 1, size, stdin) == size;
}

template <typename Item>
void write_packet(const std::vector<Item>& packet) {
  const uint32_t size = packet.size() * sizeof(Item);
  std::fwrite(&size, sizeof size, 1, stdout);
  std::fwrite(packet.data(), 1, size, stdout);
}

struct Timing {
  uint64_t status_cycle;   // in which the status began
  uint64_t end_cycle;      // in which the later of its two packets ended
  uint64_t switch_cycles;  // from the last write before the frame's start to its first read
  uint64_t waited_cycles;  // of those, the ones in which the ASIPs were free but it was not ready
  uint64_t bus_words;
  uint64_t llr_end_cycle;  // in which its last LLRs were taken
};

struct Issue {
  uint64_t cycle;
  uint32_t asip, address;
};

// What the taps of harness_taps.sv have seen.
struct {
  std::vector<Timing> frames;
  std::vector<std::vector<Issue>> issues;
  size_t configured = 0, started = 0;
  uint64_t cycle = 0, last_write = 0, write_before_start = 0, waited = 0;
  bool has_read = true, on = false, tracing = false;
} taps;

// Holds up one stream, with a new chance for each packet, and now and then a long pause.
class Stalls {
 public:
  explicit Stalls(uint32_t seed) : on_(seed != 0), random_(seed) {}

  void next_packet() {
    constexpr uint32_t kPercents[] = {0, 0, 10, 50};
    percent_ = kPercents[random_() % 4];
    pause_ = random_() % 32 == 0 ? random_() % 3000 : 0;
  }

  bool stall() {
    if (!on_) return false;
    if (pause_ == 0) return random_() % 100 < percent_;
    --pause_;
    return true;
  }

 private:
  bool on_;
  std::mt19937 random_;
  uint32_t percent_ = 0, pause_ = 0;
};

class Source {
 public:
  std::vector<Packet> packets, keeps;
  std::vector<uint64_t> last_cycles;

  explicit Source(uint32_t seed) : stalls_(seed) {}

  // Puts the next beat on the port, and returns its TKEEP. A beat once offered stays.
  template <typename Data>
  uint32_t offer(Data& data, CData& last, CData& valid) {
    valid = packet_ < packets.size() && (offered_ != 0 || !stalls_.stall());
    if (!valid) return 0;
    const Packet& packet = packets[packet_];
    offered_ = std::min(sizeof data, packet.size() - sent_);
    std::memcpy(&data, packet.data() + sent_, offered_);
    last = sent_ + offered_ == packet.size();

    const bool all = keeps.empty() || keeps[packet_].empty();
    uint32_t keep = 0;
    for (size_t i = 0; i < offered_; ++i) keep |= uint32_t{all || keeps[packet_][sent_ + i]} << i;
    return keep;
  }

  void taken(uint64_t cycle) {
    sent_ += offered_;
    offered_ = 0;
    if (sent_ == packets[packet_].size()) {
      last_cycles.push_back(cycle);
      ++packet_;
      sent_ = 0;
      stalls_.next_packet();
    }
  }

 private:
  Stalls stalls_;
  size_t packet_ = 0, sent_ = 0, offered_ = 0;
};

class Sink {
 public:
  std::vector<Packet> packets;
  std::vector<uint64_t> first_cycles, last_cycles;

  explicit Sink(uint32_t seed) : stalls_(seed) {}

  bool ready() { return !stalls_.stall(); }

  template <typename Data>
  void take(const Data& data, uint32_t keep, bool last, uint64_t cycle) {
    if (first_cycles.size() == packets.size()) first_cycles.push_back(cycle);
    const auto* bytes = reinterpret_cast<const uint8_t*>(&data);
    for (size_t i = 0; i < sizeof data; ++i) {
      if (keep >> i & 1) partial_.push_back(bytes[i]);
    }
    if (last) {
      packets.push_back(partial_);
      last_cycles.push_back(cycle);
      partial_.clear();
      stalls_.next_packet();
    }
  }

 private:
  Stalls stalls_;
  Packet partial_;
};

void tick(Vtop& core) {
  core.aclk = 0;
  core.eval();
  core.aclk = 1;
  core.eval();
}

// Returns whether the core took the write, and answered OKAY.
bool write_register(Vtop& core, uint32_t address, uint32_t value) {
  core.s_axil_awaddr = address;
  core.s_axil_wdata = value;
  core.s_axil_wstrb = 0xf;
  core.s_axil_awvalid = core.s_axil_wvalid = core.s_axil_bready = 1;
  for (int cycle = 0; cycle < kRegisterPatience; ++cycle) {
    const bool address_taken = core.s_axil_awready, value_taken = core.s_axil_wready;
    const bool answered = core.s_axil_bvalid, okay = core.s_axil_bresp == 0;
    tick(core);
    if (address_taken) core.s_axil_awvalid = 0;
    if (value_taken) core.s_axil_wvalid = 0;
    if (answered) return okay;
  }
  return false;
}

bool write_registers(Vtop& core, const Packet& writes) {
  uint32_t write[2];
  for (size_t at = 0; at + sizeof write <= writes.size(); at += sizeof write) {
    std::memcpy(write, writes.data() + at, sizeof write);
    if (!write_register(core, write[0], write[1])) {
      std::fprintf(stderr, "the core refuses 0x%08x at register 0x%03x\n", write[1], write[0]);
      return false;
    }
  }
  return true;
}

}  // namespace

void tap_cycle(svBit takes, svBit reads, svBit writes, svBit waits, svBit word, svBit header) {
  if (!taps.on) return;
  if (takes) {
    taps.frames.at(taps.started++).waited_cycles = taps.waited;
    taps.write_before_start = taps.last_write;
    taps.has_read = false;
  } else if (reads && !taps.has_read) {
    taps.frames.at(taps.started - 1).switch_cycles = taps.cycle - taps.write_before_start;
    taps.has_read = true;
  }
  // A switch begins after the last write, so that write's own cycle is none of its waiting.
  if (writes) taps.last_write = taps.cycle;
  taps.waited = writes ? 0 : taps.waited + waits;
  if (word) {
    taps.configured += header;
    ++taps.frames.at(taps.configured - 1).bus_words;
  }
}

void tap_issue(int asip, int address) {
  if (!taps.on || !taps.tracing) return;
  // The trace port tells of the cycle before.
  const Issue issue{taps.cycle - 1, static_cast<uint32_t>(asip), static_cast<uint32_t>(address)};
  taps.issues.at(taps.started - 1).push_back(issue);
}

int main(int argc, char** argv) {
  const uint32_t seed = argc > 1 ? std::strtoul(argv[1], nullptr, 10) : 0;
  const auto seed_of = [seed](uint32_t stream) { return seed ? 4 * seed + stream : 0; };
  Source control(seed_of(0)), llrs(seed_of(1));
  Sink bits(seed_of(2)), status(seed_of(3));
  taps.tracing = argc > 2 && std::strcmp(argv[2], "1") == 0;
  std::vector<Packet> writes;
  if (!read_packet(writes)) return 1;
  while (read_packet(llrs.packets) && read_packet(llrs.keeps)) {
    while (read_packet(control.packets) && !control.packets.back().empty()) {
    }
    control.packets.pop_back();
  }
  const size_t frames = llrs.keeps.size();
  taps.frames.resize(frames);
  taps.issues.resize(frames);

  // Random power-up state shows what a reset misses.
  Verilated::randReset(2);
  Verilated::randSeed(static_cast<int>(seed % 0x7fffffff) + 1);
  Vtop core;
  core.s_axis_ctrl_tvalid = core.s_axis_llr_tvalid = 0;
  core.s_axil_awvalid = core.s_axil_wvalid = core.s_axil_arvalid = 0;
  core.aresetn = 0;
  tick(core);
  core.aresetn = 1;
  core.eval();
  if (!write_registers(core, writes.front())) return 1;
  taps.on = true;

  // Only the reset reaches an output within a cycle, so a handshake shows before the edge.
  // The last frame is followed by idle cycles, in which any surplus would show.
  uint64_t& cycle = taps.cycle;
  for (int idle = 0; idle < kIdleCycles; ++cycle) {
    control.offer(core.s_axis_ctrl_tdata, core.s_axis_ctrl_tlast, core.s_axis_ctrl_tvalid);
    core.s_axis_llr_tkeep =
        llrs.offer(core.s_axis_llr_tdata, core.s_axis_llr_tlast, core.s_axis_llr_tvalid);
    core.m_axis_bits_tready = bits.ready();
    core.m_axis_status_tready = status.ready();

    if (core.s_axis_ctrl_tvalid && core.s_axis_ctrl_tready) control.taken(cycle);
    if (core.s_axis_llr_tvalid && core.s_axis_llr_tready) llrs.taken(cycle);
    if (core.m_axis_bits_tvalid && core.m_axis_bits_tready) {
      bits.take(core.m_axis_bits_tdata, core.m_axis_bits_tkeep, core.m_axis_bits_tlast, cycle);
    }
    if (core.m_axis_status_tvalid && core.m_axis_status_tready) {
      status.take(core.m_axis_status_tdata, ~0u, core.m_axis_status_tlast, cycle);
    }
    tick(core);

    if (std::min(bits.packets.size(), status.packets.size()) >= frames) ++idle;
    if ((idle && (core.m_axis_bits_tvalid || core.m_axis_status_tvalid)) ||
        std::max(bits.packets.size(), status.packets.size()) > frames) {
      std::fprintf(stderr, "the core sends more than %zu frames\n", frames);
      return 1;
    }
    if (cycle - (status.first_cycles.empty() ? 0 : status.first_cycles.back()) > kPatience) {
      std::fprintf(stderr, "the core hangs on frame %zu\n", status.packets.size() + 1);
      return 1;
    }
  }
  core.final();

  for (size_t frame = 0; frame < frames; ++frame) {
    write_packet(status.packets[frame]);
    write_packet(bits.packets[frame]);
    write_packet(taps.issues[frame]);
    taps.frames[frame].llr_end_cycle = llrs.last_cycles.at(frame);
    taps.frames[frame].status_cycle = status.first_cycles[frame];
    taps.frames[frame].end_cycle = std::max(status.last_cycles[frame], bits.last_cycles[frame]);
    std::fwrite(&taps.frames[frame], sizeof(Timing), 1, stdout);
  }
  return 0;
}
