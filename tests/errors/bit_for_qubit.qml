Main = Had 1 -- error: type
