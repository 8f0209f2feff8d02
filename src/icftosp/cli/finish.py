"""What follows a campaign's runs: the report, and the exit code."""

from collections.abc import Collection
from datetime import datetime
from pathlib import Path

from icftosp.results.folder import Folder
from icftosp.results.locks import Locks
from icftosp.results.record import FAILURES


def dated_folder() -> Path:
    now = datetime.now()
    # The last digits keep apart two campaigns that start in the same second.
    return Path("reports", "runs", f"{now:%Y-%m-%d_%H%M%S}_{now.microsecond // 100:04}")


def report_folder(out: Path, keys: Collection[str] | None = None, *, quiet: bool = False) -> bool:
    """Writes and shows the report. Returns whether `strict` should fail these runs, or any."""
    from icftosp.report.data import ReportData
    from icftosp.report.publish import write_report  # pandas is not needed until now
    from icftosp.report.render.terminal import print_blocks

    with Locks(out) as locks:
        locks.wait_for("report")  # so that the last report written is the one that saw every record
        results = Folder(out).load()
        data = ReportData(results, results.conventions)
        blocks = write_report(data, out)
    if not quiet:
        print_blocks(blocks)
    runs = data.runs if keys is None else data.runs[data.runs["record"].isin(list(keys))]
    refused = any(file.refused for file in results.left_out)
    failed = runs["status"].isin(FAILURES).any()
    doubted = runs["reference_doubt"].notna().any()
    disputed = runs["disagreement"].notna().any()
    return bool(refused or failed or doubted or disputed)
