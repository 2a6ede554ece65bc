"""A station's track diagram, laid out from its topology for a terminal or for SVG."""

from bench.diagram.layout import diagram_of
from bench.diagram.shapes import Cell, Diagram, Mark, Rail

__all__ = ["Cell", "Diagram", "Mark", "Rail", "diagram_of"]
