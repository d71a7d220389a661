; Every turbo code and size, in either schedule.

        jump shuffled, shuffled

; All ASIPs work on decoder 0, then all on decoder 1. A half-iteration never reads what it sends,
; so one window's backward pass runs beside the forward pass of the window before.
serial: loop iterations
          loop decoders
            open
            walk
            turn
            loop windows
              open              ; empty in the last pass
              walk
              turn
            end
            break last, done
            exchange
            judge               ; the check has run beside decoder 0, which changes no decision
            break passed, finish
            switch
          end
          tally
          check
        end

; Half the ASIPs work on each decoder, at the same time. The two waits keep reading and sending
; apart, so that an extrinsic is visible from the next window on, whatever the network does.
shuffled:
        loop iterations
          open
          loop windows
            loop backward
              backward
            end
            turn
            wait                ; every ASIP has read its a-priori values
            loop forward
              forward
            end
            break last, done
            open
            wait                ; this window's packets have landed
          end
          exchange
          tally
          check
          judge
          break passed, finish
          rewind
        end

; Both come here before their last packets have landed, so that the next frame can start at once.
done:   tally
        check
        judge
finish: halt
