"""Benchmark clustering methods: data sets, methods, stored results and the ranking."""
