/* Builds the control packets of two frames, and reads a status packet. From the project's root:
 *
 *   D=refmodel/udec/host/driver
 *   cc -std=c99 -I$D examples/host_driver.c $D/udec_*.c -o host_driver && ./host_driver
 */
#include <inttypes.h>
#include <stdio.h>

#include "udec.h"
#include "udec_build_default.h"

static bool send_frame(const udec_code *code, const udec_options *options, uint16_t id) {
  uint32_t words[UDEC_MAX_CONTROL_WORDS];
  size_t count;
  const udec_result result = udec_control_words(code, options, &udec_build_default, id, words,
                                                UDEC_MAX_CONTROL_WORDS, &count);
  if (result != UDEC_OK) {
    fprintf(stderr, "frame %d is refused: %d\n", id, (int)result);
    return false;
  }
  /* Firmware would now start a DMA transfer for each of the streams. */
  printf("frame %d: %zu words from %08" PRIx32 ", %" PRIu32 " LLRs in, %" PRIu32 " bytes out\n", id,
         count, words[0], code->llrs, udec_output_bytes(code, options));
  return true;
}

int main(void) {
  udec_code lte, wifi;
  if (udec_lte_turbo(&lte, 6144) != UDEC_OK) return 1;
  if (udec_wifi_ldpc(&wifi, 1944, UDEC_RATE_5_6) != UDEC_OK) return 1;

  udec_options options = udec_default_options(&lte);
  options.iterations = 8;
  options.check = UDEC_CHECK_CRC24B;
  if (!send_frame(&lte, &options, 1) || !send_frame(&wifi, NULL, 2)) return 1;

  const uint32_t received[UDEC_STATUS_WORDS] = {0x01000002, 0x00003203, 0, 640};
  udec_status status;
  if (udec_unpack_status(received, UDEC_STATUS_WORDS, &status) != UDEC_OK) return 1;
  if (status.error != UDEC_ERROR_NONE) return 1;
  printf("frame %d: %s after %d iterations\n", status.frame_id,
         status.checked && status.passed ? "passed" : "not verified", status.iterations);
  return 0;
}
