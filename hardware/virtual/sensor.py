"""What a power meter's electronics make of the power in its sensor."""

import math
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Sensor:
    maximum_w: float
    damage_w: float
    noise_w: float
    """Of a settled reading; a fast one has three times as much."""
    relative_noise: float = 1e-5
    zero_offset_w: float = 0.0
    """Until it is zeroed."""
    drift_w_per_s: float = 0.0
    relative_error: float = 0.0
    """The bound of its non-linearity."""
    absolute_error_w: float = 0.0
    ripple_db: float = 7.0
    ripple_phase: float = 0.0

    def indication(self, power_w: float) -> float:
        """Without noise or zero offset.

        The non-linearity is a triangle wave in the level: smooth, repeatable, and at any one level
        evenly spread within its bound, as a rectangular limit claims.
        """
        if power_w <= 0:
            return 0.0
        turns = 10 * math.log10(power_w) / self.ripple_db + self.ripple_phase
        ripple = 4 * abs(turns % 1 - 0.5) - 1
        # The fixed error fades out far below its own size, so that a null is still a null.
        fixed = self.absolute_error_w * power_w / (power_w + 10 * abs(self.absolute_error_w))
        return power_w * (1 + self.relative_error * ripple) + fixed


def draw_sensor(
    rng: np.random.Generator,
    *,
    maximum_w: float,
    damage_w: float,
    relative_limit: float,
    absolute_limit_w: float,
) -> Sensor:
    """A meter whose every zeroed, settled reading is within the limit that it declares."""
    return Sensor(
        maximum_w=maximum_w,
        damage_w=damage_w,
        noise_w=absolute_limit_w / 50,
        relative_noise=relative_limit / 100,
        zero_offset_w=absolute_limit_w * rng.uniform(-5, 5),
        drift_w_per_s=absolute_limit_w * rng.uniform(-1, 1) / 20_000,
        relative_error=0.95 * relative_limit,
        absolute_error_w=0.8 * absolute_limit_w * rng.uniform(-1, 1),
        ripple_db=rng.uniform(5, 9),
        ripple_phase=rng.uniform(),
    )
