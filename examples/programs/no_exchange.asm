; Both schedules without the alpha/beta ring: each sub-block starts and ends with no knowledge of
; its neighbours. It also runs the serial passes one after the other, which changes only the speed.
; The reference decoder predicts it with exchange=False.

        loop iterations
          loop decoders
            loop windows
              open
              loop backward
                backward
              end
              turn
              jump serial, send
              wait
send:         loop forward
                forward
              end
              jump serial, next
              wait
next:         nop
            end
            wait                ; the resident program has `exchange` here
            switch
          end
          tally
        end
        halt
