"""Surface trees to core terms: names, instances, types, amplitudes and orthogonality."""
