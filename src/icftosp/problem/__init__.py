"""The order-selection problem itself: instances, their files, and what a valid schedule is."""
