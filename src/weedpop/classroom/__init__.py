"""Handouts and marks. The notebooks of the first release import `checker` from here."""

from .released import checker

__all__ = ["checker"]
