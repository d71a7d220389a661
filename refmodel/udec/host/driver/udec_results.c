/* What the core sends back. */
#include "udec_private.h"

uint32_t udec_output_bytes(const udec_code *code, const udec_options *options) {
  return options && options->soft ? code->k : (code->k + 7) / 8;
}

udec_result udec_unpack_status(const uint32_t *words, size_t count, udec_status *status) {
  if (count != UDEC_STATUS_WORDS) return UDEC_BAD_STATUS;
  const uint32_t identity = words[UDEC_IDENTITY_WORD], outcome = words[UDEC_OUTCOME_WORD];
  if (UNPACK(IDENTITY_VERSION, identity) != UDEC_STATUS_VERSION ||
      UNPACK(IDENTITY_ERROR, identity) > UDEC_LAST_ERROR ||
      UNPACK(OUTCOME_STOP, outcome) > UDEC_LAST_STOP) {
    return UDEC_BAD_STATUS;
  }
  status->frame_id = (uint16_t)UNPACK(IDENTITY_FRAME_ID, identity);
  status->error = (udec_error)UNPACK(IDENTITY_ERROR, identity);
  status->stop = (udec_stop)UNPACK(OUTCOME_STOP, outcome);
  status->iterations = (uint8_t)UNPACK(OUTCOME_ITERATIONS, outcome);
  status->checked = UNPACK(OUTCOME_CHECKED, outcome) != 0;
  status->passed = UNPACK(OUTCOME_PASSED, outcome) != 0;
  status->clipped = UNPACK(CLIPS_CLIPPED, words[UDEC_CLIPS_WORD]);
  status->cycles = UNPACK(EFFORT_CYCLES, words[UDEC_EFFORT_WORD]);
  return UDEC_OK;
}
