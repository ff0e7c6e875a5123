Main control target = CNot control traget -- error: scope
