"""Each notebook is committed with its outputs, keeps to the public names, and runs."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parent.parent / "notebooks"


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebook(path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]

    def shown():
        return [[sorted(output.get("data", ())) for output in cell.outputs] for cell in code]

    assert not re.search(r"(from|import) lifecast\.", "\n".join(cell.source for cell in code))
    committed = shown()
    NotebookClient(notebook, resources={"metadata": {"path": FOLDER}}).execute()
    assert any(committed) and shown() == committed
