Main x y = x ⊗ y -- error: type
