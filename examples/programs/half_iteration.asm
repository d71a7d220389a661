; Half an iteration more than the frame asks for, in the serial schedule and with no stop rule.
; The decisions are decoder 1's, so the extra half comes first: 1, and then 0, 1, 0, 1 and so on.
; docs/programs.md verifies it.

.mode turbo
        switch                  ; to decoder 1
        open
        loop backward
          backward
        end
        turn
        loop windows
          open
          loop both
            both
          end
          turn
        end
        exchange                ; decoder 0 may read only once these packets have landed
        switch

        loop iterations
          loop decoders
            open
            loop backward
              backward
            end
            turn
            loop windows
              open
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
