// Replaces Verilator's counting of toggles. In 5.052 its routine for signals wider than 64 bits
// credits a toggle of bit i to bits i + 32, i + 64 and so on too, which flatters the coverage.
// These also visit only the bits that changed, which makes them much faster. `cold` moves the
// calls out of line, so that the thousands of signals that did not change cost no jump.
#pragma once

#include <cstdint>

// `counts` holds, for each bit, its falls and then its rises.
[[gnu::cold, gnu::noinline]] inline void count_toggles(int width, uint32_t* counts, uint64_t now,
                                                       uint64_t before) {
  uint64_t changed = now ^ before;
  if (width < 64) changed &= (uint64_t{1} << width) - 1;
  for (; changed != 0; changed &= changed - 1) {
    const int bit = __builtin_ctzll(changed);
    ++counts[2 * bit + (now >> bit & 1)];
  }
}

template <typename Now, typename Before>
[[gnu::cold, gnu::noinline]] void count_wide_toggles(int width, uint32_t* counts, const Now& now,
                                                     const Before& before) {
  for (int low = 0; low < width; low += 32) {
    count_toggles(width - low < 32 ? width - low : 32, counts + 2 * low, now[low / 32],
                  before[low / 32]);
  }
}

#define VL_COV_TOGGLE_CHG_ST_I count_toggles
#define VL_COV_TOGGLE_CHG_ST_Q count_toggles
#define VL_COV_TOGGLE_CHG_ST_W count_wide_toggles
