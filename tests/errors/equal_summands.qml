Both = |00> + |11> + |00> -- error: orthogonality
