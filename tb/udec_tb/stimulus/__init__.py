"""Frames to send, good and bad. Nothing here needs a simulator."""
