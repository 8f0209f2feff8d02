"""A bound from paths over time, on which an order may run more than once but pays a price."""
