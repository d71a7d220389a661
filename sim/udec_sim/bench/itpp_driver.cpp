// Times IT++ on frames from model.py. Standard input has, as words:
//
//   turbo ITERATIONS K, and the K addresses of the interleaver; or
//   ldpc ITERATIONS CHECKS BITS EDGES, and a check and a bit for each edge;
//   then FRAMES N, and the N natural-log LLRs of each frame.
//
// For each frame it prints a line: the CPU seconds of decoding alone, and the decisions.

#include <itpp/itcomm.h>

#include <ctime>
#include <iostream>
#include <string>

namespace {

int read_number() {
  int number = 0;
  std::cin >> number;
  return number;
}

template <typename Decode>
void time_frames(Decode decode) {
  const int frames = read_number();
  itpp::vec llrs(read_number());
  for (int frame = 0; frame < frames; ++frame) {
    for (int i = 0; i < llrs.size(); ++i) std::cin >> llrs[i];
    const std::clock_t start = std::clock();
    const itpp::bvec bits = decode(llrs);
    std::cout << static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC << ' ';
    for (int i = 0; i < bits.size(); ++i) std::cout << bits[i];
    std::cout << '\n';
  }
}

// LTE's trellis, and the model's algorithm: max-log-MAP with extrinsics scaled by 0.75.
void time_turbo(int iterations) {
  itpp::ivec interleaver(read_number());
  for (int i = 0; i < interleaver.size(); ++i) interleaver[i] = read_number();
  const itpp::ivec generators = itpp::vec_2(013, 015);
  itpp::Turbo_Codec codec;
  codec.set_parameters(generators, generators, 4, interleaver, iterations, "LOGMAX", 0.75, false);
  codec.set_scaling_factor(1.0);
  time_frames([&](const itpp::vec& llrs) {
    itpp::bvec bits;
    codec.decode(llrs, bits);
    return bits;
  });
}

// IT++'s default decoder: flooding sum-product, in fixed point with a table. No syndrome is taken.
void time_ldpc(int iterations) {
  const int checks = read_number();
  itpp::LDPC_Parity matrix(checks, read_number());
  for (int edges = read_number(); edges > 0; --edges) {
    const int check = read_number();
    matrix.set(check, read_number(), 1);
  }
  itpp::LDPC_Code code(&matrix, nullptr, false);
  code.set_exit_conditions(iterations, false, false);
  const itpp::LLR_calc_unit unit = code.get_llrcalc();
  time_frames([&](const itpp::vec& llrs) {
    itpp::QLLRvec posteriors;
    code.bp_decode(unit.to_qllr(llrs), posteriors);
    return posteriors < 0;
  });
}

}  // namespace

int main() {
  std::ios::sync_with_stdio(false);
  std::string family;
  std::cin >> family;
  (family == "turbo" ? time_turbo : time_ldpc)(read_number());
  return std::cin ? 0 : 1;
}
