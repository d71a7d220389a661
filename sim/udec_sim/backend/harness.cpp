// Streams frames through the Verilated core at full rate, with no stalls.
//
// In:  for each frame, its control packet and its LLR packet, each a 32-bit size and its bytes.
// Out: for each frame, its status packet and its decision packet in the same form, then the 64-bit
//      number of the cycle in which the status began. Numbers are little-endian, like the ports.

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <vector>

#include "Vudec_top.h"

namespace {

using Packet = std::vector<uint8_t>;

// Longer than the core's own cycle limit, so silence for this long is a hang.
constexpr uint64_t kPatience = uint64_t{1} << 27;

bool read_packet(std::vector<Packet>& packets) {
  uint32_t size;
  if (std::fread(&size, sizeof size, 1, stdin) != 1) return false;
  packets.emplace_back(size);
  return std::fread(packets.back().data(), 1, size, stdin) == size;
}

void write_packet(const Packet& packet) {
  const uint32_t size = packet.size();
  std::fwrite(&size, sizeof size, 1, stdout);
  std::fwrite(packet.data(), 1, size, stdout);
}

class Source {
 public:
  std::vector<Packet> packets;

  // Puts the next beat on the port, and returns its TKEEP.
  template <typename Data>
  uint32_t offer(Data& data, CData& last, CData& valid) {
    valid = packet_ < packets.size();
    if (!valid) return 0;
    const Packet& packet = packets[packet_];
    offered_ = std::min(sizeof data, packet.size() - sent_);
    std::memcpy(&data, packet.data() + sent_, offered_);
    last = sent_ + offered_ == packet.size();
    return (uint32_t{1} << offered_) - 1;
  }

  void taken() {
    sent_ += offered_;
    if (sent_ == packets[packet_].size()) {
      ++packet_;
      sent_ = 0;
    }
  }

 private:
  size_t packet_ = 0, sent_ = 0, offered_ = 0;
};

class Sink {
 public:
  std::vector<Packet> packets;
  std::vector<uint64_t> first_cycles;

  template <typename Data>
  void take(const Data& data, uint32_t keep, bool last, uint64_t cycle) {
    if (first_cycles.size() == packets.size()) first_cycles.push_back(cycle);
    const auto* bytes = reinterpret_cast<const uint8_t*>(&data);
    for (size_t i = 0; i < sizeof data; ++i) {
      if (keep >> i & 1) partial_.push_back(bytes[i]);
    }
    if (last) {
      packets.push_back(partial_);
      partial_.clear();
    }
  }

 private:
  Packet partial_;
};

void tick(Vudec_top& core) {
  core.aclk = 0;
  core.eval();
  core.aclk = 1;
  core.eval();
}

}  // namespace

int main() {
  Source control, llrs;
  Sink bits, status;
  while (read_packet(control.packets) && read_packet(llrs.packets)) {
  }
  const size_t frames = llrs.packets.size();

  // Random power-up state shows what a reset misses.
  Verilated::randReset(2);
  Verilated::randSeed(1);
  Vudec_top core;
  core.s_axis_ctrl_tvalid = core.s_axis_llr_tvalid = 0;
  core.s_axil_awvalid = core.s_axil_wvalid = core.s_axil_arvalid = 0;
  core.m_axis_bits_tready = core.m_axis_status_tready = 1;
  core.aresetn = 0;
  tick(core);
  core.aresetn = 1;

  // No output follows an input within a cycle, so a handshake shows before the edge is simulated.
  for (uint64_t cycle = 0; std::min(bits.packets.size(), status.packets.size()) < frames; ++cycle) {
    control.offer(core.s_axis_ctrl_tdata, core.s_axis_ctrl_tlast, core.s_axis_ctrl_tvalid);
    core.s_axis_llr_tkeep =
        llrs.offer(core.s_axis_llr_tdata, core.s_axis_llr_tlast, core.s_axis_llr_tvalid);

    if (core.s_axis_ctrl_tvalid && core.s_axis_ctrl_tready) control.taken();
    if (core.s_axis_llr_tvalid && core.s_axis_llr_tready) llrs.taken();
    if (core.m_axis_bits_tvalid) {
      bits.take(core.m_axis_bits_tdata, core.m_axis_bits_tkeep, core.m_axis_bits_tlast, cycle);
    }
    if (core.m_axis_status_tvalid) {
      status.take(core.m_axis_status_tdata, ~0u, core.m_axis_status_tlast, cycle);
    }
    tick(core);

    if (cycle - (status.first_cycles.empty() ? 0 : status.first_cycles.back()) > kPatience) {
      std::fprintf(stderr, "the core hangs on frame %zu\n", status.packets.size() + 1);
      return 1;
    }
  }
  core.final();

  for (size_t frame = 0; frame < frames; ++frame) {
    write_packet(status.packets[frame]);
    write_packet(bits.packets[frame]);
    std::fwrite(&status.first_cycles[frame], sizeof(uint64_t), 1, stdout);
  }
  return 0;
}
