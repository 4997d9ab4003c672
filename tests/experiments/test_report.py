"""The report, in a real browser."""

import minicodec
from tests import support


def test_the_report_opens_in_a_browser(cli, browse):
    minicodec.load_experiment(support.GOLDEN / "experiment_v1").save("out")
    widths = browse("out/report.html").evaluate(
        "[...document.images].map((image) => image.naturalWidth)"
    )
    assert len(widths) == 4 and all(widths)
