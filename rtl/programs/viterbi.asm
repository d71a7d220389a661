; Every convolutional code. An ASIP decodes one block, and waits for no other.

        open
        loop forward
          forward               ; add, compare and select
        end
        turn
        loop backward
          backward              ; trace back
        end
        tally
        halt
