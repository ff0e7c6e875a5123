Xor c x = ifo c then Qnot x else x -- error: orthogonality
