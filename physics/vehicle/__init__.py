"""Rolling stock as rigid bodies, with its brakes, its driver and the shortcuts that carry it when steady."""
