Main = \x -> Had x -- error: type
