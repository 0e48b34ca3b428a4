"""The framework that parts are built on: base classes, the site that they join, and what several share."""
