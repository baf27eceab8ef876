"""The adaptive model: each age's recent improvement, fading toward a long-run pattern."""

from lifecast.models.adaptive.model import Adaptive

__all__ = ["Adaptive"]
