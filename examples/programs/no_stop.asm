; Any matrix, with no stop rule: send the LLRs to their first edges, sweep, and send the decisions.

        inject
        loop beats
          beat
        end
        loop iterations
          sweep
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
