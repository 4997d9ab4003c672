"""What `rd` returns: a sweep's results, which can be drawn, saved and loaded again."""

from pathlib import Path
from typing import TYPE_CHECKING

from .folder import read_record
from .results import Results
from .tables import bd_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Experiment(Results):
    """`rows` and `bd_rates` are lists of dicts, ready for `pandas.DataFrame`."""

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        return bd_table(self).to_html()

    def figures(self) -> dict[str, "Figure"]:
        """The plots as matplotlib figures, by the names that their files have."""
        from .figures import rd_figures

        return dict(rd_figures(self))

    def save(self, folder: str | Path) -> None:
        """Write the tables, plots and report."""
        from .report import save_experiment

        save_experiment(self, self.figures(), Path(folder))


def load_experiment(folder: str | Path) -> Experiment:
    """Open a folder that `rd` wrote. The clips and plug-ins need not be there."""
    about = read_record(Path(folder))
    about.pop("plots", None)
    shown_vectors = about.pop("shown_vectors", {})
    return Experiment(about.pop("rows"), about.pop("failures"), about, shown_vectors)
