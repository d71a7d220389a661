.mode turbo
again:  jump shuffled, again
        halt
.mode ldpc, any_matrix
        loop beats
          beat
        end
        halt
