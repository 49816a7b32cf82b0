import re

import numpy as np
import pytest

import paveplan
from deterioration.errors import InputError
from tests.paths import ROOT

MANUAL = (ROOT / "docs" / "structure.md").read_text(encoding="utf-8")
LAW = re.findall(r"```toml\n(\[rutting\].*?)```", MANUAL, re.DOTALL)[0]


def test_the_manuals_law_forecasts_and_is_patched(write_case, tmp_path):
    """On elastic layers the rut is the peak deflection times the integral of f."""
    result = paveplan.structure(write_case(("[fatigue]", f"{LAW}[fatigue]")))
    loads = 365_250 * np.arange(5)[:, None]
    shares, decays = np.array([1.5e-4, 1e-5, 2e-6]), np.array([1e-4, 3e-6, 1e-7])
    multiple = -np.expm1(-decays * loads) @ (shares / decays)
    design = result.designs.row(0, named=True)
    assert result.years["rut_in"].to_numpy() == pytest.approx(design["deflection_in"] * multiple)
    by_material = (design["deflection_cv"] * result.years["rut_in"].to_numpy()) ** 2
    assert 0 < (result.years["rut_variance"].to_numpy() - by_material).max() < 1e-5
    assert design["net_benefit"] > 0
    assert result.warnings == ()
    paveplan.write_outputs(result, tmp_path / "out")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('law = "viscoelastic"', "", 'Add law = "viscoelastic"'),
        ("unrecovered_shares", "# ", "unrecovered_shares: this is missing"),
        (", 1e-7]", "]", "2 values for 3 shares"),
        ("1.5e-4, 1e-5", "0.6, 0.6", "more than the whole deflection"),
        ("1e-7]", "-1e-7]", "decays_per_load"),
    ],
)
def test_a_faulty_law_is_refused(write_case, old, new, message):
    with pytest.raises(InputError, match=message):
        paveplan.structure(write_case(("[fatigue]", f"{LAW.replace(old, new)}[fatigue]")))


def test_a_law_far_from_the_thesiss_and_an_unused_key_are_warned_of(write_case):
    law = LAW.replace("2e-6", "2e-4") + "exponent = 0.5\n"
    warnings = " ".join(paveplan.structure(write_case(("[fatigue]", f"{law}[fatigue]"))).warnings)
    assert "times as deep as the thesis's law" in warnings
    assert "does not use this" in warnings
