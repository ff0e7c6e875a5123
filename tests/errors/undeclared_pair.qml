Main pair = CNot pair -- error: type
