"""Annotation files, which are laid over a model that came from elsewhere."""

from .apply import apply_overlay, model_of
from .document import read_overlay

__all__ = ["apply_overlay", "model_of", "read_overlay"]
