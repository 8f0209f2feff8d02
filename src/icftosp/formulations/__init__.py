"""Formulations: each turns an instance into a model, and a solution back into a sequence."""
