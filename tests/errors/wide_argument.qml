Main = Had Epr -- error: type
