"""`make setup` and `make clean`. These run before anything is installed, on any Python 3.10+.

Of the library they may import only `udec.errors`.
"""
