"""Bodies, rolling stock and fields."""
