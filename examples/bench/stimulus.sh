#!/bin/sh
# Writes the bench's stimulus into a folder (default: stimulus), with the `udec` on PATH.
set -eu
cd "${1:-stimulus}"

# Park and Miller's generator, since each awk has its own rand().
random='function uniform() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }'

message() { # bits
  awk -v k="$1" -v seed=20260 "$random"'
    BEGIN { while (k--) printf "%d", (uniform() < 0.5); print "" }'
}

# BPSK with nearly Gaussian noise, as LLRs in the port's steps of 1/4.
channel() { # standard deviation
  awk -v sigma="$1" -v seed=77777 "$random"'{
    for (i = 1; i <= length($0); i++) {
      noise = -6
      for (j = 0; j < 12; j++) noise += uniform()
      llr = 2 * (1 - 2 * substr($0, i, 1) + sigma * noise) / (sigma * sigma)
      printf "%s%g", (i > 1 ? " " : ""), (int(4 * llr + 1000.5) - 1000) / 4
    }
    print ""
  }'
}

frame() { # name, id, code, information bits, standard deviation, decoding options
  name=$1 id=$2 code=$3 k=$4 sigma=$5
  shift 5
  udec config "$code" --build default --id "$id" "$@" -o "$name-control.hex"
  message "$k" > "$name-sent.txt"
  udec encode "$code" "$name-sent.txt" | channel "$sigma" > "$name-llrs.txt"
  udec decode "$code" "$name-llrs.txt" --build default "$@" > "$name-expected.txt"
}

export LC_ALL=C
frame lte 1 lte-turbo-40 40 0.85 --iterations 3
frame wifi 2 wifi-ldpc-648-5/6 540 0.47
