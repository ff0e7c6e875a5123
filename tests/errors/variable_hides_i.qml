Main i = i * Had i -- error: amplitude
