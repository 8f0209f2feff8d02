"""Runs one job in a fresh process, with limits enforced from outside."""
