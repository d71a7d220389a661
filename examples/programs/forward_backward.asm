; Any matrix, with no stop rule, on the forward-backward check node. The messages are 2-min's.

        inject
        loop beats
          beat
        end
        loop iterations
          sweep forward_backward
          loop beats
            beat
          end
          tally
        end
        decide
        loop beats
          beat
        end
        halt
