"""The best plan for one order book."""
