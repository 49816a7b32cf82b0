import numpy as np
import pytest
from scipy.integrate import quad

from deterioration.layered.creep import Material, Series, elastic, fit_creep, fit_scatter
from deterioration.layered.elastic import QUANTITIES, Geometry, Point, elastic_response
from deterioration.layered.loads import Climate, Load, peak
from deterioration.layered.response import Response, static_responses

KENPAVE = Geometry((6, 10), (0.35, 0.40, 0.45), 5.99)
MODULI = np.array([500e3, 40e3, 10e3])


def at(geometry, moduli, offset, depth):
    values = elastic_response(geometry, 1 / np.array(moduli), [Point(offset, depth)])[0, 0]
    return dict(zip(QUANTITIES, values, strict=True))


@pytest.mark.parametrize("nu", [0.0, 0.3, 0.5])
@pytest.mark.parametrize("z", [0, 0.5, 3, 5, 7, 30])
def test_like_layers_give_boussinesq_on_the_axis(nu, z):
    a, modulus = 6, 1e4
    found, cosine = at(Geometry((3, 4), (nu,) * 3, a), [modulus] * 3, 0, z), z / np.hypot(a, z)
    sinking = a / np.hypot(a, z) + (1 - 2 * nu) * (np.hypot(a, z) - z) / a
    radial = -(1 + 2 * nu - 2 * (1 + nu) * cosine + cosine**3) / 2
    assert found["deflection_in"] == pytest.approx((1 + nu) * a / modulus * sinking, rel=1e-4)
    assert found["vertical_stress_psi"] == pytest.approx(cosine**3 - 1, rel=1e-4)
    assert found["radial_stress_psi"] == pytest.approx(radial, abs=1e-5)


def test_far_off_the_axis_a_small_load_acts_as_boussinesqs_point_load():
    r, z, nu, force = 40, 30, 0.3, np.pi
    found, far = at(Geometry((3, 4), (nu,) * 3, 1), [1e4] * 3, r, z), 50
    unit = force / (2 * np.pi)
    expected = {
        "deflection_in": unit * (1 + nu) / 1e4 / far * (2 * (1 - nu) + (z / far) ** 2),
        "vertical_stress_psi": -unit * 3 * z**3 / far**5,
        "shear_stress_psi": -unit * 3 * r * z**2 / far**5,
        "radial_stress_psi": -unit * (3 * r**2 * z / far**5 - (1 - 2 * nu) / (far * (far + z))),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize("offset", [0, 3, 12])
def test_the_surface_agrees_with_just_below_it(offset):
    top, below = at(KENPAVE, MODULI, offset, 0), at(KENPAVE, MODULI, offset, 0.02)
    assert top["deflection_in"] == pytest.approx(below["deflection_in"], rel=1e-3)
    assert top["radial_stress_psi"] == pytest.approx(below["radial_stress_psi"], abs=0.02)


def test_kenpave():
    found = at(KENPAVE, MODULI, 0, 6)
    assert 100 * found["deflection_in"] == pytest.approx(0.02186, rel=1e-3)
    assert 100 * found["radial_strain"] == pytest.approx(233.2e-6, rel=1e-3)


def test_taylor_moments_agree_with_gauss_hermite_quadrature():
    materials = [elastic(modulus, cv=0.1) for modulus in MODULI]
    response = static_responses(KENPAVE, materials, [Point(0, 0)])[0]["deflection_in"]
    nodes, weights = np.polynomial.hermite_e.hermegauss(5)
    grid = np.indices((5, 5, 5)).reshape(3, -1).T
    chance = (weights / weights.sum())[grid].prod(axis=1)
    values = elastic_response(KENPAVE, 1 / (MODULI * (1 + 0.1 * nodes[grid])), [Point(0, 0)])
    mean = chance @ values[:, 0, 0]
    nominal, found, sd = response.held([1.0])
    assert found - nominal == pytest.approx(mean - nominal, rel=0.05)
    assert sd == pytest.approx(np.sqrt(chance @ (values[:, 0, 0] - mean) ** 2), rel=0.05)


def test_creep_agrees_with_talbots_inversion():
    asphalt = Series(np.array([5, 0.05, 0]), np.array([-1e-5, -2.9e-5, 4e-5]))
    soil = Series(np.array([0.5, 0]), np.array([-1e-4, 3e-4]))
    materials = [Material(asphalt), elastic(4e4), Material(soil)]
    strain = static_responses(KENPAVE, materials, [Point(0, 6)])[0]["radial_strain"]
    for t in (0.01, 1.0, 100.0):
        # Trefethen, Weideman and Schmelzer's contour (2006).
        count = 24
        angle = (np.arange(count) + 0.5) * 2 * np.pi / count - np.pi
        bent = 0.6407 * angle
        s = count / t * (0.5017 * angle / np.tan(bent) - 0.6122 + 0.2645j * angle)
        ds = count / t * (0.5017 * (1 / np.tan(bent) - bent / np.sin(bent) ** 2) + 0.2645j)
        compliances = np.transpose([one.creep.transform(s) for one in materials])
        transform = elastic_response(KENPAVE, compliances, [Point(0, 6)])[:, 0, 1] / s
        expected = (np.exp(s * t) * transform * ds).sum().imag / count
        assert strain.held([t])[1] == pytest.approx(expected, rel=1e-3)


def test_a_shifted_curve_moves_a_half_space_by_as_much_at_every_time():
    soil = Material(Series(np.array([1.0, 0]), np.array([-1e-4, 2e-4])), creep_sd_per_psi=1e-5)
    response = static_responses(Geometry((3, 4), (0.5,) * 3, 6), [soil] * 3, [Point(0, 0)])
    deflection = response[0]["deflection_in"]
    together = Series(deflection.rates_per_s, deflection.scatter.sum(axis=0))
    assert together.at([0.1, 1, 10]) == pytest.approx(1.5 * 6 * 1e-5, rel=1e-3)


def test_the_fit_recovers_a_generated_curve_and_its_scatter():
    times = np.geomspace(0.01, 1e4, 25)
    values = 1e-6 + 3e-6 * times**0.3
    fit = fit_creep(times, values)
    assert fit.at(times) == pytest.approx(values, rel=0.02)
    assert (np.diff(fit.at(np.geomspace(1e-4, 1e5, 200))) >= 0).all()
    assert fit_scatter(values, np.hypot(0.2 * values, 5e-7)) == pytest.approx((0.2, 5e-7))


def test_the_peak_is_boltzmanns_integral_at_each_temperature():
    series = Series(np.array([5, 0.5, 0]), np.array([-2.0, -1.0, 4.0]))
    found = peak(Response.from_series(series, 0.2), Load(80, 0.1), Climate((60, 70, 80), 70, 0.1))
    for speed, mean in zip((0.1, 1, 10), found.mean, strict=True):

        def rising(t, speed=speed):
            return 80 * np.pi / 0.1 * np.sin(2 * np.pi * t / 0.1) * series.at(speed * (0.05 - t))[0]

        assert mean == pytest.approx(quad(rising, 0, 0.05)[0])
    assert found.sd == pytest.approx(0.2 * found.mean)


def test_wheels_that_vary_agree_with_gauss_hermite_quadrature():
    response = Response.from_series(Series(np.array([30, 0]), np.array([-3.0, 4.0])), 0)
    found = peak(response, Load(80, 0.1, pressure_cv=0.05, duration_cv=0.15), Climate())
    nodes, weights = np.polynomial.hermite_e.hermegauss(7)
    loads = [Load(80 * (1 + 0.05 * a), 0.1 * (1 + 0.15 * b)) for a in nodes for b in nodes]
    peaks = np.array([peak(response, load, Climate()).mean[0] for load in loads])
    chance = np.outer(weights, weights).ravel() / weights.sum() ** 2
    assert found.mean == pytest.approx(chance @ peaks, rel=1e-3)
    assert found.sd == pytest.approx(np.sqrt(chance @ (peaks - chance @ peaks) ** 2), rel=0.05)
