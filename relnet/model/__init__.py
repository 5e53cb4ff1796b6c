"""The network, and what can be done with it before any analysis."""
