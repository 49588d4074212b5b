"""The places in the manual that the benchmarks fill: from <!-- NAME --> to <!-- end -->."""

import os
import re
from pathlib import Path

from benchmarks.reporting import Plot, Table
from benchmarks.workloads import ROOT

PAGES = [ROOT / "docs" / "performance.md", ROOT / "README.md"]
FIGURES = ROOT / "docs" / "figures"
PLACE = re.compile(r"^<!-- (?P<name>\w+\.\w+) -->\n.*?^<!-- end -->$", re.M | re.S)
NOT_MEASURED = "*Not measured in this run.*"


def places() -> list[tuple[str, Path]]:
    """The name in each marker, and its page."""
    return [(name, page) for page in PAGES for name in PLACE.findall(page.read_text("utf-8"))]


def publish(name: str, result: Table | Plot | None) -> None:
    """None empties the place, so that no figure of an earlier run stays behind."""
    page = dict(places())[name]
    if isinstance(result, Plot):
        link = Path(os.path.relpath(save(result, FIGURES), page.parent)).as_posix()
        content = f"![{result.title}]({link})"
    else:
        content = result.markdown() if result else NOT_MEASURED
    filled = f"<!-- {name} -->\n{content}\n<!-- end -->"
    text = PLACE.sub(lambda old: filled if old["name"] == name else old[0], page.read_text("utf-8"))
    page.write_text(text, "utf-8")


def save(plot: Plot, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    plot.figure.savefig(folder / plot.file_name, dpi=110)
    return folder / plot.file_name
