"""From a modelling library's model to ours, with its sense, its constant and its names."""
