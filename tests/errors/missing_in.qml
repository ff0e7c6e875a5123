Main x = let y = Had x -- error: syntax
