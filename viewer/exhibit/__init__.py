"""The gallery of demos, and the kiosk that plays them in turn."""
