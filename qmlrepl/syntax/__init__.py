"""Source text to surface trees."""
