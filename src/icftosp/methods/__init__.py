"""Methods: each goes straight from an order book to a schedule, with no MPS file."""
