"""A weak first-order transition of self-avoiding walks, which passes for continuous at a glance."""

import math

from shell import answer

# Where the free energies of the adsorbed and the ballistic phase meet at n = 1024, at w = 2.
PULL_OFF = 1.0952


def test_the_pull_off_point_is_right_within_its_errors():
    """If the whole error were a standard one, another seed would put the value two of them off
    once in 20 times. Release 0.1.0 gave 1.0775(35), which is five."""
    answer("run full --fix b=0 --length 128 --tours 200000 --seed 1")
    [found] = [row for row in answer("critical full --fix b=0 -w 2 -y 1:8") if row["preferred"]]
    error = math.hypot(found["value_error"], found["systematic_error"])
    assert found["order"] == "first-order"
    assert abs(found["value"] - PULL_OFF) < 2 * error < 0.12
    assert abs(found["value"] - PULL_OFF) < abs(1.0775 - PULL_OFF) / 2
