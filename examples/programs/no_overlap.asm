; LDPC with nothing overlapped: a layer is gathered whole, and only then scattered, at half speed.
; It is slower than the resident program, and gives the same messages, since no instruction's
; meaning depends on cycles. It makes no check, so its frames run to their limit and never pass.

        loop iterations
          loop layers
            layer
            loop rounds
              gather
              loop beats
                beat
              end
              nop
            end
            loop rounds
              scatter
              loop beats
                beat
                nop
              end
              nop
            end
            nop
          end
          tally
        end
        loop slots
          decide
          loop beats
            beat
          end
          nop
        end
        halt
