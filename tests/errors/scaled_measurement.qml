Turn x = i * Meas x -- error: strictness
