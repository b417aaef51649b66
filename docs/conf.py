"""Sphinx builds the site from the Markdown that a code host shows, with the README in front: `make site`."""

import re
import shutil
from pathlib import Path

import lsdop

ROOT = Path(__file__).parents[1]
_LINK = re.compile(r"(?<!!)\[([^\]\n]+)\]\((?!\w+:|#)([^)#]+)(#[^)]*)?\)")

project, release, root_doc = "lsdop", lsdop.__version__, "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md"]
exclude_patterns = [".*", "build", "cache", "outputs", "results"]  # not even searched
extensions, myst_heading_anchors = ["myst_parser"], 3
html_theme, html_title = "furo", "lsdop"
html_static_path = html_css_files = ["site.css"]
html_show_copyright = html_copy_source = False


def _adapt(app, name, source):
    """Link to the reports' own pages, and show a folder's name where a code host would list the folder."""

    def relinked(link):
        text, target = link[1], (ROOT / name).parent / link[2]
        if (
            target.resolve().is_relative_to(ROOT / "reports")
            and target.name == "README.md"
            and target.exists()
        ):
            return f'<a href="{link[2].removesuffix("README.md")}index.html{link[3] or ""}">{text}</a>'
        return text if target.is_dir() else link[0]

    source[0] = _LINK.sub(relinked, source[0])
    if name == root_doc:
        source[0] += _navigation(source[0].partition("\n## Documentation")[2])


def _navigation(contents):
    """The README's table of pages is the one list of them. Each row becomes a part of the menu."""
    lines = []
    for part, links in re.findall(r"(?m)^\| (.+?) \| (\[.+) \|$", contents):
        pages = [f"{text} <{path}>" for text, path, _ in _LINK.findall(links)]
        lines += ["", "```{toctree}", ":hidden:", f":caption: {part}", "", *pages, "```"]
    return "\n".join(lines)


def _finish(app, error):
    site = Path(app.outdir)
    if not error:
        shutil.copy(site / "README.html", site / "index.html")
        for page in (ROOT / "reports").rglob("*.html"):
            (site / page.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
            text = re.sub(r'(href="[./]*docs/[\w-]+)\.md', r"\1.html", page.read_text("utf-8"))
            (site / page.relative_to(ROOT)).write_text(
                re.sub(r'(href="[\w./]+/)README\.md', r"\1index.html", text), "utf-8"
            )


def setup(app):
    app.connect("source-read", _adapt)
    app.connect("build-finished", _finish)
