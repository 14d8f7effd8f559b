"""Figures that show in a notebook, once, whether or not pyplot is in use."""

import io
import sys
from importlib import import_module
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure


class NotebookFigure(Figure):
    """A figure with the methods by which IPython asks an object for its picture."""

    def _repr_png_(self) -> bytes:
        """IPython has its own way to draw figures only once the inline backend is active."""
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()

    def _repr_mimebundle_(self, **_: Any) -> None:
        """At the end of the cell, the inline backend would show an open figure a second time."""
        if self.canvas.manager and mpl.get_backend().endswith("inline"):
            sys.modules["matplotlib.pyplot"].close(self)


def blank_figure(**options: Any) -> Figure:
    """It belongs to pyplot in a notebook, and wherever the caller has imported pyplot.

    There ``plt.show()`` works. The workflow saves the cost of that import.
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if "matplotlib.pyplot" in sys.modules or hasattr(shell, "kernel"):
        return import_module("matplotlib.pyplot").figure(FigureClass=NotebookFigure, **options)
    return NotebookFigure(**options)
