"""What the monitors saw of each frame, what the model predicts, and the scoreboards between."""
