Double x = 2 * x -- error: amplitude
