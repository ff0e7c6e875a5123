Main = Ghz{5/2} -- error: type
