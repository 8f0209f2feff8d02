"""Words a refusal by a licence that limits the size of a model."""


def over_size(solver: str, rows: int, columns: int, others: int, limit: int) -> str:
    """`others` are special ordered sets and indicators, which count as rows."""
    further = f" (and {others} sets or indicators)" if others else ""
    return (
        f"{rows} rows{further} and {columns} columns are over the size limit of this "
        f"{solver} licence ({limit} of each)"
    )
