Coin = 0.25 * qfalse + 0.75 * qtrue -- error: amplitude
