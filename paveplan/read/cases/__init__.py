"""The inputs of `life`, `rut` and `structure`, which a study can name as wear."""
