/* The last 8 kB of the RAM are the stack. */
MEMORY { ram : ORIGIN = 0, LENGTH = 56K }

SECTIONS {
  .text : { KEEP(*(.vectors)) *(.text*) } > ram
  .data : { *(.rodata* .srodata* .data* .sdata*) . = ALIGN(4); } > ram
  .bss : { *(.sbss* .bss*) } > ram
  /DISCARD/ : { *(.eh_frame) }
}

bss_start = ADDR(.bss);
bss_bytes = SIZEOF(.bss);
