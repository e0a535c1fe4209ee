"""Sphinx's settings for the web edition. tools/build_web.py gathers the pages."""

from importlib.metadata import distribution
from pathlib import Path

from docutils import nodes
from sphinx import addnodes

project = html_title = "dryingbook"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
include_patterns = ["*.md", "notebooks/*.ipynb", "docs/*.md"]
default_role = "literal"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_ipywidgets_js = {}

autodoc_default_options = {"members": True, "exclude-members": "model_config"}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
add_module_names = False
toc_object_entries_show_parents = "hide"

# This one file of MathJax holds its fonts too, so a page asks for nothing else.
mathjax_path = "tex-svg-full.js"
_mathjax = distribution("sphinx-mathjax-offline").locate_file(
    "sphinx-mathjax-offline/static/mathjax"
)

html_theme = "furo"
html_static_path = ["book.css", str(Path(_mathjax, mathjax_path))]
html_css_files = ["book.css"]
html_copy_source = html_show_copyright = False


def offer_download(app, tree):
    """Under a notebook's title, a link to the notebook itself."""
    path = Path(app.env.doc2path(app.env.docname))
    if path.suffix == ".ipynb":
        link = addnodes.download_reference(
            "", "", nodes.inline(text="Download this notebook"), reftarget=path.name
        )
        note = nodes.paragraph("", "", link, classes=["notebook-download"])
        note += nodes.Text(" to run it. The pictures on this page stand still.")
        tree.next_node(nodes.section).insert(1, note)


def setup(app):
    app.connect("doctree-read", offer_download, priority=400)  # before Sphinx collects downloads
