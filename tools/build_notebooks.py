"""Run the chapters' sources in notebooks/text/ and store them, with outputs, in notebooks/.

python tools/build_notebooks.py [START OF A NAME ...]
"""

import sys
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient

BOOK = Path(__file__).parents[1] / "notebooks"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
FOLDED = {
    "jupyter": {"source_hidden": True, "outputs_hidden": True},
    "mystnb": {"code_prompt_show": "Show the solution", "code_prompt_hide": "Hide the solution"},
}


def build(source: Path) -> None:
    """Execute one chapter and write its notebook."""
    notebook = jupytext.read(source)
    client = NotebookClient(notebook, record_timing=False, store_widget_state=False, timeout=300)
    client.execute(cwd=str(BOOK))
    language = {"name": "python", "pygments_lexer": "ipython3"}
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL, "language_info": language})
    notebook.nbformat_minor = 5
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        if "solution" in cell.metadata.get("tags", []):
            cell.metadata.update(FOLDED)
        for output in cell.get("outputs", []):
            # A stored view has no kernel behind it, and would hide the still picture.
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    nbformat.write(notebook, BOOK / f"{source.stem}.ipynb")
    source.touch()  # Jupytext refuses to open a notebook that is newer than its source.


if __name__ == "__main__":
    for path in sorted((BOOK / "text").glob("*.md")):
        if path.name.startswith(tuple(sys.argv[1:] or [""])):
            print(path.stem, flush=True)
            build(path)
