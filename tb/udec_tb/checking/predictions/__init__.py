"""What the reference decoder says of a frame, laid out as the monitors will see it.

Everything here comes from the code and its options. Nothing comes from the control words, so a
fault in the configuration compiler cannot hide in the prediction.
"""
