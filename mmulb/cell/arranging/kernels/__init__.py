"""The compiled loops that anneal an order of benches."""
