; Any LDPC matrix, from its table. As on the ring, the decisions of an iteration are checked during
; the sweep after it. No ASIP waits for another, but for its inputs and at a stop rule.

        inject
        loop beats
          beat
        end
        loop iterations
          sweep
          loop beats
            beat
          end
          judge
          break passed, finish
          tally
          loop early            ; for the checker, or before a discarded sweep spoils soft values
            decide
            loop beats
              beat
            end
            nop
          end
          check
        end
        jump no_parity, last

; No sweep follows the last iteration, so its parity gets one that changes nothing.
        gather
        loop beats
          beat
        end
last:   judge

finish: loop slots
          decide
          loop beats
            beat
          end
          nop
        end                     ; every decision is on its way
        halt
