"""One part a file, in families, on the framework in `base`. `registry` lists them by their `type`."""
