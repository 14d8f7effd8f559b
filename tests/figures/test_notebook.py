import io
import subprocess
import sys

import nbclient
import nbformat
from matplotlib.image import imread

START = """
import numpy as np, tfpeaks
result = tfpeaks.analyze(tfpeaks.Eeg(np.random.default_rng(0).normal(0, 20, 40_000), 100))
"""
PICTURES_OF_CELL = [
    (START, 0),
    ("result.plot()", 1),
    ("result.plot()", 1),
    ("figure = result.plot()", 1),
    ("figure", 1),
    ("display(result.plot_closeup())", 1),
    ("import matplotlib.pyplot as plt; result.plot(); plt.show()", 1),
    ("plt.plot([1, 2]);", 1),
    ("1 + 1", 0),
]


def test_a_figure_offers_its_picture_without_pyplot():
    code = f"""{START}
import sys
sys.stdout.buffer.write(result.plot()._repr_png_())
assert "matplotlib.pyplot" not in sys.modules
"""
    picture = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert imread(io.BytesIO(picture)).std() > 0.1


def test_a_fresh_notebook_shows_each_figure_once(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    cells = [nbformat.v4.new_code_cell(code) for code, _ in PICTURES_OF_CELL]
    notebook = nbclient.NotebookClient(nbformat.v4.new_notebook(cells=cells)).execute()
    shown = [
        (cell.source, sum("image/png" in output.get("data", ()) for output in cell.outputs))
        for cell in notebook.cells
    ]
    assert shown == PICTURES_OF_CELL
