"""Drawings of block diagrams, which several questions use."""
