"""`make setup` and `make clean`. These run before anything is installed, on any Python 3.10+.

Only `simulators`, which is `udec setup`, may import the library.
"""
