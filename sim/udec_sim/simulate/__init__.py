"""`make sim` and `udec sim`: chooses tests, compiles their benches, runs them and reports."""
