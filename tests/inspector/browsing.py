"""What the tests of the page share."""

from pathlib import Path

import numpy as np
from playwright.sync_api import expect

BLOCKS = ["Y0", "Y1", "Y2", "Y3", "Cb", "Cr"]


def write_page(cli, stream, *flags):
    Path("in.bit").write_bytes(stream)
    cli("inspect", "in.bit", "--out", "p.html", *flags)
    return "p.html"


def expect_chosen(page, picture, macroblock, block):
    expect(page.locator("h2")).to_have_text(f"Picture {picture}, macroblock {macroblock}, {block}")


def visit(page, picture, macroblock, block="Y0", more=""):
    """Follow a link within the page."""
    address = f"picture={picture}&macroblock={macroblock}&block={block}{more}"
    page.evaluate("address => location.hash = address", address)
    expect_chosen(page, picture, macroblock, block)


def numbers(page, grid):
    return np.array(page.inner_text(f"#{grid}").split(), int).reshape(8, 8)
