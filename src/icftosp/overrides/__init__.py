"""The edge where Hydra stops: flags and overrides go in, typed campaigns come out."""
