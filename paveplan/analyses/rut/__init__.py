"""`paveplan rut`: a case file in; rut depth, reliability and the differential analysis out."""
