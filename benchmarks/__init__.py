"""Benchmarks against general solvers. Run them with `make bench`."""
