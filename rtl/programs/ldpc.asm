; Every quasi-cyclic LDPC code, layer by layer. The decisions of an iteration are checked during the
; sweep after it, so a stop rule costs one discarded sweep and no pass of its own.

        loop iterations
          loop layers
            layer
            gather
            loop passes
              scatter           ; the first runs beside the last gather
              loop beats
                beat
              end
              gather
            end
            nop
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

; No sweep follows the last iteration, so its parity gets one that only gathers.
        loop layers
          layer
          loop rounds
            gather
            loop beats
              beat
            end
            nop
          end
          nop
        end
last:   judge

finish: loop slots
          decide
          loop beats
            beat
          end
          nop
        end
        halt
