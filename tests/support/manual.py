"""The pages of the manual."""

from tests.support.arena import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
