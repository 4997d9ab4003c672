"""An experiment's folder: `experiment.json`, which holds everything, and a file for each run."""

import json
from pathlib import Path
from typing import Any

from ...errors import MinicodecError
from ...output.files import require_folder, write_atomically
from ...output.tables import Row

FORMAT_VERSION = 1


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.previous = read_record(path) if (path / "experiment.json").exists() else {}
        (path / "runs").mkdir(parents=True, exist_ok=True)
        require_folder(path)

    def read_run(self, key: str) -> Row | None:
        try:
            row = json.loads(self._run_file(key).read_bytes())
        except (FileNotFoundError, ValueError):  # a damaged one is simply done again
            return None
        return row if isinstance(row, dict) and "kbps" in row else None

    def write_run(self, key: str, row: Row) -> None:
        write_atomically(self._run_file(key), json.dumps(row, indent=1))

    def write_record(self, record: dict[str, Any]) -> None:
        """Also removes the plots of an earlier sweep here that this one does not have."""
        write_atomically(self.path / "experiment.json", json.dumps(record, indent=1, default=str))
        for stem in set(self.previous.get("plots", [])) - set(record["plots"]):
            for kind in ("png", "pdf"):
                (self.path / f"{Path(stem).name}.{kind}").unlink(missing_ok=True)

    def _run_file(self, key: str) -> Path:
        return self.path / "runs" / f"{key}.json"


def read_record(folder: Path) -> dict[str, Any]:
    file = folder / "experiment.json"
    try:
        record = json.loads(file.read_bytes())
        version = int(record["format_version"])
    except FileNotFoundError:
        raise MinicodecError(f"{folder} holds no finished experiment") from None
    except (ValueError, KeyError, TypeError):
        raise MinicodecError(
            f"{file} is damaged or not minicodec's: move it away and run again"
        ) from None
    if version > FORMAT_VERSION:
        raise MinicodecError(f"{folder} has format version {version}: it needs a newer minicodec")
    return dict(record)
