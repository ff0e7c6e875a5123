"""Values: everything that is worked out before, or without, touching a qubit."""
