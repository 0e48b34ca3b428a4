"""How people spell quantities: their numbers, their units, and what each may mean."""
