"""Finds which variables of a black-box function interact. `methods` holds the table of methods."""

from lsdop.decomposition.decomposer import Decomposer
from lsdop.decomposition.functions import DOMAIN_ERRORS, Decomposition, ObjectiveOptions, decompose
from lsdop.decomposition.scoring import Accuracy, accuracy

__all__ = [
    "DOMAIN_ERRORS",
    "Accuracy",
    "Decomposer",
    "Decomposition",
    "ObjectiveOptions",
    "accuracy",
    "decompose",
]
