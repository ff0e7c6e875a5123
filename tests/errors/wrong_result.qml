Copy : Q2 -o Q2
Copy x = (x, x) -- error: type
