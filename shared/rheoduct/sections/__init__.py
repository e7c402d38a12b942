"""Cross-sections, one a module."""

from rheoduct.sections.annulus import Annulus
from rheoduct.sections.calibrated import Calibrated
from rheoduct.sections.circle import Circle
from rheoduct.sections.ellipse import Ellipse
from rheoduct.sections.polygon import Polygon
from rheoduct.sections.rectangle import Rectangle
from rheoduct.sections.section import Section, ShapeNumbers
from rheoduct.sections.slit import Slit

__all__ = ["Annulus", "Calibrated", "Circle", "Ellipse", "Polygon", "Rectangle", "Section", "ShapeNumbers", "Slit"]
