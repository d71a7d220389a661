// UDec program, instruction set 1: AXI4-Lite address and value
#include <stdint.h>

static const uint32_t udec_two_modes_program[8][2] = {
  {0x800, 0x00003200},
  {0x804, 0x00002000},
  {0x808, 0x00004803},
  {0x80c, 0x00014000},
  {0x810, 0x00002000},
  {0x814, 0x00002000},
  {0x050, 0x00000005},
  {0x04c, 0x01020206},
};
