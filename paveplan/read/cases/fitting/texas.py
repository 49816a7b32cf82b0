"""The bundled Texas histories and the report's fits of them. `data/README.md` has their credit."""

from pathlib import Path

import polars as pl

from deterioration.curves.shapes import SCurve

_DATA = Path(__file__).parent / "data"
HISTORIES = _DATA / "texas_psi.csv"
REPORT = (
    "Garcia-Diaz, Riggins and Liu, Development of Performance Equations and Survivor Curves for "
    "Flexible Pavements, Texas Transportation Institute, 1984"
)


def printed_curves(pavement: str) -> dict[str, SCurve]:
    """Appendix 3's curves of PSI against millions of ESAL, by section."""
    fits = pl.read_csv(_DATA / "texas_fits.csv", schema_overrides={"id": pl.String})
    return {
        # Two level curves are printed with a rho of 0.
        section: SCurve(initial, final, rho or 1e-9, beta)
        for section, _, initial, final, beta, rho in fits.filter(family=pavement).rows()
    }
