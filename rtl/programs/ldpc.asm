; Every quasi-cyclic LDPC code, layer by layer. A sweep also checks the decisions of the iteration
; before it, so the parity stop costs one discarded sweep and no pass of its own.

        loop iterations
          loop layers
            layer
            loop passes
              gather
              scatter           ; the first runs beside the last gather
              loop beats
                beat
              end
              nop
            end
            nop
          end
          judge
          break passed, finish
          tally
        end
        jump no_parity, finish

; No sweep follows the last iteration, so it gets one that only gathers.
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
        judge

finish: loop slots
          decide
          loop beats
            beat
          end
          nop
        end
        halt
