"""The scripts behind the figures in the docs and in reports/, apart from the speed targets."""
