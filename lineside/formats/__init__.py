"""Files other than scenarios, in and out: recordings and railtoolkit's."""
