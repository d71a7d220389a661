"""`make setup` and `make clean`. These run before anything is installed, on any Python 3.10+."""
