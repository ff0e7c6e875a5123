Main i = i * Had i -- error: type
