"""Fluid models fitted to a measured flow curve, by least squares on the logarithm of stress."""

from rheoduct.fitting.forms import FORMS
from rheoduct.fitting.selection import CurveFit, fit_flow_curve, usable_points
from rheoduct.fitting.uncertainty import Uncertainty

__all__ = ["FORMS", "CurveFit", "Uncertainty", "fit_flow_curve", "usable_points"]
