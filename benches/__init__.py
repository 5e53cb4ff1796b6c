"""Benchmarks. Run them all with `python -m benches`, or some with `python -m benches NAME ...`."""
