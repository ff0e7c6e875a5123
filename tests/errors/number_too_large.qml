Main x = Phase{10^10^10} x -- error: limit
