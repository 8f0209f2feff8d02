"""Statistics and regression verdicts, from stored records alone."""
