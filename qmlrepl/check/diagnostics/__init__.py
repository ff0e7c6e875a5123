"""The errors and warnings of the checker, apart from the logic that raises them."""
