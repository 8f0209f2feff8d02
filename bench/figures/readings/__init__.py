"""Model-written order books, each made from a known instance, and how the planner reads them."""
