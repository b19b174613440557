"""GF(2), cubes, truth tables, polynomials and decision diagrams, on plain integers."""
