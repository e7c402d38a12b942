"""Turbulent friction laws, one a module. All are correlations."""

from rheoduct.turbulence.darby import Darby
from rheoduct.turbulence.dodge_metzner import DodgeMetzner
from rheoduct.turbulence.law import Law
from rheoduct.turbulence.wilson_thomas import WilsonThomas

LAWS: dict[str, type[Law]] = {law.name: law for law in (WilsonThomas, DodgeMetzner, Darby)}

__all__ = ["LAWS", "Darby", "DodgeMetzner", "Law", "WilsonThomas"]
