; Every turbo code and size, in either schedule.

        jump shuffled, shuffled

; All ASIPs work on decoder 0, then all on decoder 1. A half-iteration never reads what it sends,
; so one window's backward pass runs beside the forward pass of the window before.
serial: loop iterations
          loop decoders
            open
            loop backward
              backward
            end
            turn
            loop windows
              open              ; empty in the last pass
              loop both
                both
              end
              turn
            end
            exchange
            switch
          end
          tally
        end
        halt

; Half the ASIPs work on each decoder, at the same time. The two waits keep reading and sending
; apart, so that an extrinsic is visible from the next window on, whatever the network does.
shuffled:
        loop iterations
          loop windows
            open
            wait                ; the last window's packets have landed
            loop backward
              backward
            end
            turn
            wait                ; every ASIP has read its a-priori values
            loop forward
              forward
            end
            nop
          end
          exchange
          rewind
          tally
        end
        halt
