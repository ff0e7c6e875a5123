"""Block circuits to gates, and gates to the forms that hardware runs."""
