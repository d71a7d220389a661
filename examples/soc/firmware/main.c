/* A receiver: it decodes each burst from the radio, and reports to the MAC. */
#include "soc.h"
#include "udec_build_modem.h"

#define WORD_ALIGNED __attribute__((aligned(4)))

/* The build has no longer code than LTE's 528. */
enum { MOST_BITS = 528, MOST_LLRS = 3 * MOST_BITS + 12 };

enum { LTE, WIFI, SWITCH_OFF };
enum { ACK, NACK, REFUSED };

static struct {
  uint32_t standard;
  uint32_t size, rv, bits_per_symbol, new_data; /* of an LTE transport block */
  uint32_t length;
  int8_t llrs[2048];
} burst;

/* With an ACK, `count` bits from bit `first` on are the payload. */
static struct {
  uint32_t verdict, iterations, first, count;
  uint8_t bits[(MOST_BITS + 31) / 32 * 4];
} report;

static volatile bool frame_has_ended;

void on_interrupt(void) {
  if (udec_take_interrupts(UDEC) & UDEC_FRAME_ENDED) frame_has_ended = true;
}

static void print(const char *text) {
  while (*text) CONSOLE = (uint8_t)*text++;
}

/* Leaves the decisions in the report, and returns the verdict. */
static uint32_t decode(const udec_code *code, udec_check check, const int8_t *llrs) {
  static uint16_t id;
  uint32_t words[UDEC_MAX_CONTROL_WORDS], status_words[UDEC_STATUS_WORDS];
  size_t count;
  udec_options options = udec_default_options(code);
  options.check = check;
  const udec_result result = udec_control_words(code, &options, &udec_build_modem, ++id, words,
                                                UDEC_MAX_CONTROL_WORDS, &count);
  if (result != UDEC_OK) return REFUSED;

  frame_has_ended = false;
  dma_start(DMA_BITS, report.bits, udec_output_bytes(code, &options));
  dma_start(DMA_STATUS, status_words, sizeof status_words);
  dma_start(DMA_CONTROL, words, count * sizeof *words);
  dma_start(DMA_LLRS, llrs, code->llrs);
  while (!frame_has_ended) wait_for_interrupt();
  dma_finish(DMA_STATUS); /* The results leave after the frame has ended. */
  dma_finish(DMA_BITS);

  udec_status status;
  if (udec_unpack_status(status_words, UDEC_STATUS_WORDS, &status) != UDEC_OK) return REFUSED;
  if (status.frame_id != id || status.error != UDEC_ERROR_NONE) return REFUSED;
  report.iterations = status.iterations;
  return status.passed ? ACK : NACK;
}

/* One HARQ process, for transport blocks of one code block. */
static uint32_t receive_lte(void) {
  static int16_t soft[MOST_LLRS];
  static int8_t llrs[MOST_LLRS] WORD_ALIGNED;
  udec_transport transport;
  if (udec_lte_transport(&transport, burst.size, 0) != UDEC_OK) return REFUSED;
  const udec_block *block = udec_transport_block(&transport, 0);
  if (block->code.llrs > MOST_LLRS) return REFUSED;

  if (burst.new_data) memset(soft, 0, block->code.llrs * sizeof *soft);
  const udec_result result =
      udec_recover(block, burst.llrs, burst.length, burst.rv, burst.bits_per_symbol, soft);
  udec_code code;
  if (result != UDEC_OK || udec_block_frame(block, soft, &code, llrs) != UDEC_OK) return REFUSED;
  report.first = block->fillers;
  report.count = burst.size;
  return decode(&code, transport.check, llrs);
}

/* A whole codeword goes to the core as the radio left it. */
static uint32_t receive_wifi(void) {
  udec_code code;
  if (udec_wifi_ldpc(&code, burst.length, UDEC_RATE_1_2) != UDEC_OK) return REFUSED;
  report.first = 0;
  report.count = code.k;
  return decode(&code, UDEC_CHECK_PARITY, burst.llrs);
}

int main(void) {
  static const char *const verdicts[] = {"ACK\n", "NACK\n", "refused\n"};
  if (udec_identify(UDEC, &udec_build_modem) != UDEC_OK) {
    print("firmware: this is another build of UDec\n");
    return 1;
  }
  /* After a restart of the CPU alone, frames could be under way. stream_resetn stops their DMA. */
  udec_soft_reset(UDEC);
  UDEC->CONTROL = UDEC_REGS__CONTROL__PADDED_LLRS_bm;
  UDEC->INTERRUPT_ENABLE = UDEC_FRAME_ENDED;

  for (;;) {
    dma_start(DMA_RADIO, &burst, sizeof burst);
    dma_finish(DMA_RADIO);
    if (burst.standard == SWITCH_OFF) return 0;
    const bool is_lte = burst.standard == LTE, fits = burst.length <= sizeof burst.llrs;
    report.verdict = !fits ? REFUSED : is_lte ? receive_lte() : receive_wifi();
    print(is_lte ? "firmware: LTE block, " : "firmware: Wi-Fi frame, ");
    print(verdicts[report.verdict]);
    dma_start(DMA_MAC, &report, sizeof report);
    dma_finish(DMA_MAC);
  }
}
