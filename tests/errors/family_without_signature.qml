Turn{a} x = Phase{a} x -- error: type
