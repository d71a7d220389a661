"""Benchmarks. docs/performance.md gives their figures."""
