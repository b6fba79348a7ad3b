"""A search under way: starting it, watching it, saving it, and spreading it over a cluster."""
