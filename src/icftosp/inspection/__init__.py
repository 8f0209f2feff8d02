"""One model of a user's → its shape, its likely faults, and why it has no optimum."""
