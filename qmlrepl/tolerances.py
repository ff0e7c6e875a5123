"""Every tolerance, with its reason. A double rounds at about 1e-16, and errors add up from there.

A tolerance for amplitudes says nothing about probabilities, which are their squares.
"""

# Set by the language

EQUALITY = 1e-9
"""Amplitudes this close are equal, in orthogonality, isometry and equivalence."""

EXACT_WEIGHT = 1e-6
"""A sum whose weight is this close to 1 is taken as written."""

ROUNDED_WEIGHT = 0.01
"""A sum whose weight is this close to 1 is rescaled, with a warning."""

ROUNDED_MATRIX = 1e-3
"""A matrix this close to an isometry stands for the nearest one."""

# Rounding, by the amount of arithmetic behind a number

ONE_OPERATION = 4e-16
"""The relative error of a number such as pi/3: two units in the last place."""

ONE_STEP = 2.5e-16
"""What one rounded step adds to the error bound of a meaning or a proof."""

ERROR_BOUND = EQUALITY / 4
"""A meaning or a proof whose error could be larger than this gives no answer."""

ONE_GATE = 1e-15
"""An entry of one gate, or an amplitude of one sum, that is this small is a rounded zero."""

FEW_OPERATIONS = 4e-15
"""The relative error of a short formula, such as an angle read back from its gate."""

FEW_GATES = 1e-14
"""The error of an entry in a product of a few gates."""

LARGE_ROTATION = 1e-3
"""A gate this far from the identity loses little if its product is rounded to `FEW_GATES`."""

SPECIAL_ANGLE = 1e-6
"""Closer to a multiple of π/4, a rotation's amplitudes may be 0 or be recognised as exact."""

MANY_GATES = 1e-13
"""The error of an entry after hundreds of gates. Sparse states drop amplitudes below it."""

WHOLE_CIRCUIT = 1e-12
"""The error of an amplitude at the end of a long circuit. A smaller one is no outcome."""

WHOLE_MATRIX = 1e-11
"""The error of a sum over a whole row or state, such as a trace."""

SINGLE_AMPLITUDE = 3e-7
"""The error of one amplitude in single precision, which rounds at 6e-8."""

SINGLE_STATE = 1e-4
"""The length of the error in a whole state, after a long circuit in single precision."""

# Probabilities

DENSITY_ENTRY = 1e-14
"""The error of an entry of a density matrix, which is rounded after its amplitudes are squared."""

RESOLVED_WEIGHT = 1e-3
"""Eigenvectors of a Gram matrix are sharp down to this share of its largest weight."""

EMPTY_BRANCH = 1e-20
"""A measurement branch with less weight than this holds only rounded zeros."""

# Choices of presentation, which change no result

TIE = 1e-9
"""Numbers whose ratio is this close to 1 rank alike, so that rounding does not order them."""

NEAR_TIE = 1e-6
"""The same for estimated sizes, in the search for a witness."""

VISIBLE_DIFFERENCE = 1e-3
"""A witness whose two results differ by this much is plain enough to show."""
