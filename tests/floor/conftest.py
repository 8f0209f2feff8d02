import json
import textwrap
from pathlib import Path

import pytest


@pytest.fixture
def desk(cli, tmp_path, monkeypatch):
    """Writes CSV files by their stems, and plans orders.csv with whichever of them are there."""
    monkeypatch.chdir(tmp_path)

    class Desk:
        def write(self, **files):
            for stem, text in files.items():
                Path(f"{stem}.csv").write_text(textwrap.dedent(text).lstrip(), encoding="utf-8")

        def run(self, *options):
            stems = ("setups", "setup_rules", "testers", "calendar")
            there = [stem for stem in stems if Path(f"{stem}.csv").exists()]
            files = [f"--{stem.replace('_', '-')}={stem}.csv" for stem in there]
            return cli("solve", "orders.csv", *files, *options)

        def plan(self, *options):
            result = self.run("--json", *options)
            assert result.code == 0, result.err
            return json.loads(result.out)

        def refusal(self, *options):
            result = self.run(*options)
            assert result.code == 2, result.out
            return result.err

    return Desk()
