/* The quasi-cyclic LDPC codes. udec_tables.h describes their edges. */
#include "udec_private.h"

/* A higher rate drops the last layers, and a column with each. */
static udec_result lift(udec_code *code, const udec_matrix *matrix, const uint16_t *edges,
                        const udec_ldpc_row *defaults, uint32_t z, uint32_t dropped) {
  code->k = z * (uint32_t)(matrix->columns - matrix->layers);
  code->llrs = z * (matrix->columns - dropped);
  code->mode = UDEC_MODE_QC_LDPC;
  code->compile = udec_compile_matrix;
  code->law.ldpc.edges = edges + matrix->first_edge;
  code->law.ldpc.defaults = defaults;
  code->law.ldpc.per_mille = (uint16_t)ceil_div(1000 * code->k, code->llrs - z * matrix->unsent);
  code->law.ldpc.z = (uint16_t)z;
  code->law.ldpc.scaled_from = matrix->scaled ? matrix->z : 0;
  code->law.ldpc.pattern = matrix->pattern;
  code->law.ldpc.layers = (uint8_t)(matrix->layers - dropped);
  code->law.ldpc.columns = (uint8_t)(matrix->columns - dropped);
  code->law.ldpc.first_information = matrix->first_information;
  code->law.ldpc.edge_columns = NULL;
  code->law.ldpc.iterations = UDEC_LDPC_ITERATIONS;
  code->law.ldpc.information_ways = code->law.ldpc.parity_ways = 1;
  code->law.ldpc.reversible = matrix->unsent != 0; /* NR */
  code->law.ldpc.chained = false;
  return UDEC_OK;
}

udec_result udec_wimax_ldpc(udec_code *code, uint32_t n, udec_rate rate) {
  for (size_t i = 0; i < COUNT(udec_wimax_ldpc_matrices); i++) {
    const udec_matrix *matrix = &udec_wimax_ldpc_matrices[i];
    if (matrix->choice != rate) continue;
    for (size_t size = 0; size < COUNT(udec_wimax_ldpc_liftings); size++) {
      const uint32_t z = udec_wimax_ldpc_liftings[size];
      if (z * matrix->columns != n) continue;
      return lift(code, matrix, udec_wimax_ldpc_edges, udec_wimax_ldpc_defaults, z, 0);
    }
  }
  return unknown_code(code);
}

udec_result udec_wifi_ldpc(udec_code *code, uint32_t n, udec_rate rate) {
  for (size_t i = 0; i < COUNT(udec_wifi_ldpc_matrices); i++) {
    const udec_matrix *matrix = &udec_wifi_ldpc_matrices[i];
    if (matrix->choice == rate && (uint32_t)matrix->z * matrix->columns == n) {
      return lift(code, matrix, udec_wifi_ldpc_edges, udec_wifi_ldpc_defaults, matrix->z, 0);
    }
  }
  return unknown_code(code);
}

udec_result udec_dtmb_ldpc(udec_code *code, udec_rate rate) {
  for (size_t i = 0; i < COUNT(udec_dtmb_ldpc_matrices); i++) {
    const udec_matrix *matrix = &udec_dtmb_ldpc_matrices[i];
    if (matrix->choice != rate) continue;
    return lift(code, matrix, udec_dtmb_ldpc_edges, udec_dtmb_ldpc_defaults, matrix->z, 0);
  }
  return unknown_code(code);
}

/* A set of NR's lifting sizes is its largest, halved while that leaves a whole number above 1. */
static bool in_lifting_set(uint32_t z, uint32_t largest) {
  while (largest > z && largest % 2 == 0) largest /= 2;
  return largest == z && z > 1;
}

udec_result udec_nr_ldpc(udec_code *code, uint32_t graph, uint32_t z, uint32_t columns_sent) {
  for (size_t i = 0; i < COUNT(udec_nr_ldpc_matrices); i++) {
    const udec_matrix *matrix = &udec_nr_ldpc_matrices[i];
    if (matrix->choice != graph || !in_lifting_set(z, matrix->z)) continue;
    const uint32_t most = (uint32_t)(matrix->columns - matrix->unsent);
    const uint32_t sent = columns_sent ? columns_sent : most;
    if (sent > most || most - sent + UDEC_NR_FEWEST_LAYERS > matrix->layers) break;
    const udec_ldpc_row *defaults =
        graph == 1 ? udec_nr_ldpc_bg1_defaults : udec_nr_ldpc_bg2_defaults;
    return lift(code, matrix, udec_nr_ldpc_edges, defaults, z, most - sent);
  }
  return unknown_code(code);
}

static udec_result take_form(udec_code *code, const udec_form *form, const uint16_t *shifts,
                             const uint8_t *columns, const udec_ldpc_row *defaults, bool chained) {
  code->k = form->k;
  code->llrs = (uint32_t)form->z * form->columns;
  code->mode = UDEC_MODE_QC_LDPC;
  code->compile = udec_compile_matrix;
  code->law.ldpc.edges = shifts + form->first_edge;
  code->law.ldpc.edge_columns = columns + form->first_edge;
  code->law.ldpc.defaults = defaults;
  code->law.ldpc.per_mille = form->per_mille;
  code->law.ldpc.z = form->z;
  code->law.ldpc.scaled_from = 0;
  code->law.ldpc.pattern = form->pattern;
  code->law.ldpc.layers = form->layers;
  code->law.ldpc.columns = form->columns;
  code->law.ldpc.first_information = 0;
  code->law.ldpc.iterations = UDEC_SATELLITE_ITERATIONS;
  code->law.ldpc.information_ways = form->information_ways;
  code->law.ldpc.parity_ways = form->parity_ways;
  code->law.ldpc.reversible = false;
  code->law.ldpc.chained = chained;
  return UDEC_OK;
}

udec_result udec_dvb_s2_ldpc(udec_code *code, uint32_t n, udec_rate rate) {
  for (size_t i = 0; i < COUNT(udec_dvb_s2_ldpc_forms); i++) {
    const udec_form *form = &udec_dvb_s2_ldpc_forms[i];
    if (form->rate != rate || (uint32_t)form->z * form->columns != n) continue;
    const udec_ldpc_row *defaults =
        n == 16200 ? udec_dvb_s2_ldpc_16200_defaults : udec_dvb_s2_ldpc_64800_defaults;
    return take_form(code, form, udec_dvb_s2_ldpc_shifts, udec_dvb_s2_ldpc_columns, defaults, true);
  }
  return unknown_code(code);
}

udec_result udec_ccsds_ldpc(udec_code *code, uint32_t k, udec_rate rate) {
  for (size_t i = 0; i < COUNT(udec_ccsds_ldpc_forms); i++) {
    const udec_form *form = &udec_ccsds_ldpc_forms[i];
    if (form->rate != rate || form->k != k) continue;
    return take_form(code, form, udec_ccsds_ldpc_shifts, udec_ccsds_ldpc_columns,
                     udec_other_defaults, false);
  }
  return unknown_code(code);
}

udec_result udec_ccsds_tc_ldpc(udec_code *code, uint32_t k) {
  for (size_t i = 0; i < COUNT(udec_ccsds_tc_ldpc_forms); i++) {
    const udec_form *form = &udec_ccsds_tc_ldpc_forms[i];
    if (form->k != k) continue;
    return take_form(code, form, udec_ccsds_tc_ldpc_shifts, udec_ccsds_tc_ldpc_columns,
                     udec_other_defaults, false);
  }
  return unknown_code(code);
}
