"""Rigs: what a session is connected to. Only here is the virtual unit put together."""

from bench.rigs.external import load_rig

__all__ = ["load_rig"]
