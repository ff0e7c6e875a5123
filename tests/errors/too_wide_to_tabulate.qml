Main (x : Q2^20) = ifo x == 5 then Map{20, Had} x else x -- error: orthogonality
