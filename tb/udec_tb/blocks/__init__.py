"""Benches for single blocks: each file has one block's item, driver and scoreboard."""
