"""A valley whose minimum moves at random."""

import numpy as np


class Drift:
    lower, upper = (-5, -5, -1, 0), (5, 5, 1, 20)
    frequency = 2000  # evaluations per environment
    maximize = False
    optimum = 0.0

    def __init__(self, rng, speed=0.1):
        self.rng, self.speed = rng, speed
        self.center = rng.uniform(self.lower, self.upper)

    def __call__(self, x):
        gap = x - self.center
        return np.sqrt(gap @ gap + 10 * (gap[0] - gap[1]) ** 2)

    def change(self):
        self.center = np.clip(self.center + self.speed * self.rng.normal(size=4), self.lower, self.upper)
