Main = Had true -- error: scope
