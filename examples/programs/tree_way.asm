; Any matrix, with no stop rule, on the Tree-Way check node. The messages are 2-min's, but a check
; of over 32 edges ends the frame with the error PROGRAM. It needs a build such as
; examples/builds/tree-way.toml.

        inject
        loop beats
          beat
        end
        loop iterations
          sweep tree_way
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
