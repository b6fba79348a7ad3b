"""What every stage may use, and which knows nothing of models: time, files and optional imports."""
