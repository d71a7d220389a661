"""The RTL as the tools see it: its files, its generated constants and its synthesis."""
