"""`make bench`. docs/performance.md gives its figures."""
