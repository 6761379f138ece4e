import random

from rdt_cdcl import *


def random_clauses(variables, ratio, seed=1):
    """Random 3-SAT, which has no structure to find. At a ratio of 5 it has no model, and 600 variables take hours."""
    dice, bits = random.Random(seed), BoolVector("bit", variables)
    picks = (dice.sample(bits, 3) for _ in range(int(ratio * variables)))
    return [Or([bit if dice.random() < 0.5 else Not(bit) for bit in pick]) for pick in picks]
