"""From a claim to a verdict: the solution against the model, the schedule against the problem,
claim against claim.
"""
