"""Generate the demo's town: python benchmarks/make_demo_town.py

Nothing in it is real. Streets are drawn in metres east and north of the centre, cut into blocks
where they cross, and bent a little. The seed is fixed, so each run writes the same file.
"""

import json
from dataclasses import dataclass
from itertools import cycle, pairwise
from pathlib import Path

import numpy as np
import shapely
from pyproj import Geod, Transformer
from shapely import LineString, Point
from shapely.ops import substring

SEED = 1976
TARGET = Path(__file__).parents[1] / "paveplan" / "planning" / "demo" / "town.geojson"
TO_LON_LAT = Transformer.from_crs("+proj=aeqd +lat_0=40.1 +lon_0=-95.9", 4326, always_xy=True)
METRES_PER_FOOT = 0.3048

# The main roads frame a patchwork of neighbourhoods.
AVENUES_X = (-2050, -1300, -500, 300, 1250, 2000)
ROADS_Y = (-1500, -800, 0, 750, 1450)
MAIN_ROADS = (
    ("Main St", "Arterial", (-2500, 0), (2450, 0)),
    ("Central Ave", "Arterial", (300, -1850), (300, 1800)),
    ("Quarry Ave", "Arterial", (-1300, -1750), (-1300, 1600)),
    ("Depot Ave", "Collector", (-500, -1500), (-500, 1450)),
    ("College Ave", "Collector", (1250, -1500), (1250, 1450)),
    ("West Line Ave", "Collector", (-2050, -800), (-2050, 750)),
    ("East Line Ave", "Collector", (2000, -800), (2000, 750)),
    ("Mill Rd", "Collector", (-2050, -800), (2250, -800)),
    ("Ridge Rd", "Collector", (-2300, 750), (2000, 750)),
    ("South Line Rd", "Collector", (-500, -1500), (1250, -1500)),
    ("North Line Rd", "Collector", (-1300, 1450), (1250, 1450)),
)
# North at the top. G: old grid. C: curving streets. D: dead ends. A dot: fields.
NEIGHBOURHOODS = ("DCGCD", "CGGGC", "CGGGC", ".DGCD")

# By class: width in feet, median vehicles a day, and PCI points lost in a year.
CLASSES = {"Arterial": (48, 11000, 2.6), "Collector": (38, 3000, 2.3), "Local": (30, 350, 1.9)}
FIRST_WORDS = "Oak Elm Ash Cedar Maple Birch Alder Willow Pine Laurel Hazel Aspen Fox Elk Lark Wren"
SECOND_WORDS = "wood field dale crest view brook side ridge hurst gate mont lawn haven"


@dataclass(frozen=True)
class Street:
    name: str
    road_class: str
    line: LineString
    style: str = ""
    wear_years: float = 12.0


def river():
    x = np.linspace(-2600, 2600, 200)
    return LineString(np.c_[x, -380 + 0.2 * x + 150 * np.sin(x / 420)])


def spaced(low, high, spacing, rng):
    """Uneven positions between two roads, in steps that leave no sliver between junctions."""
    even = np.linspace(low, high, round((high - low) / spacing) + 1)[1:-1]
    return 25 * np.round((even + rng.uniform(-0.14, 0.14, len(even)) * spacing) / 25)


def grid(west, south, east, north, rng):
    xs, ys = spaced(west, east, 135, rng), spaced(south, north, 115, rng)
    for x in xs:
        yield "St", LineString([(x, south), (x, north)])
    for y in ys:
        start = west if rng.random() < 0.8 else xs[rng.integers(2)]
        yield "St", LineString([(start, y), (east, y)])


def wave(start, end, swing, waves):
    """A line that swings to either side, and meets its ends exactly."""
    share = np.linspace(0, 1, 41)[:, None]
    along = np.subtract(end, start)
    across = np.array([-along[1], along[0]]) / np.hypot(*along)
    offset = swing * np.sin(np.pi * waves * share) * np.sin(np.pi * share)
    return LineString(np.round(start + share * along + offset * across, 3))


def curves(west, south, east, north, rng):
    swing = rng.choice([-1, 1]) * rng.uniform(55, 80)
    for y in spaced(south, north, 135, rng):
        yield "Dr", wave((west, y), (east, y), swing, 2)
    for x in spaced(west, east, 260, rng):
        yield "Ln", wave((x, south), (x, north), swing, 1)


def dead_ends(west, south, east, north, rng):
    for x in spaced(west, east, 200, rng):
        spine = wave((x, south), (x, north), 45, 2)
        yield "Way", spine
        for index, side in zip(range(6, 37, 6), cycle((-1, 1))):
            start = np.array(spine.coords[index])
            reach = (side * rng.uniform(65, 90), rng.uniform(-25, 25))
            yield "Ct", wave(start, start + reach, 10 * side, 1)


def local_streets(rng):
    names = [a + b for a in FIRST_WORDS.split() for b in SECOND_WORDS.split()]
    unused = iter(rng.permutation(names + FIRST_WORDS.split()))
    for row, (south, north) in zip(NEIGHBOURHOODS[::-1], pairwise(ROADS_Y), strict=True):
        for style, (west, east) in zip(row, pairwise(AVENUES_X), strict=True):
            if style == ".":
                continue
            draw, age = {"G": (grid, 23), "C": (curves, 17), "D": (dead_ends, 11)}[style]
            wear_years = age * rng.uniform(0.75, 1.25)
            for suffix, line in draw(west, south, east, north, rng):
                yield Street(f"{next(unused)} {suffix}", "Local", line, style, wear_years)


def blocks(streets):
    """Each street's pieces between crossings, in order. Only main roads bridge the river."""
    lines = [street.line for street in streets]
    pieces = shapely.get_parts(shapely.union_all(lines, grid_size=0.01))
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    owners = shapely.STRtree(lines).nearest(middles)
    banks = river().buffer(45)
    for index, street in enumerate(streets):
        own = sorted(pieces[owners == index], key=lambda piece: street.line.project(piece.centroid))
        for piece in own:
            if street.road_class != "Local" or not piece.intersects(banks):
                yield from ((street, part) for part in short_parts(piece))


def short_parts(piece):
    """Agencies cut a long stretch with no junction into sections of a block or two."""
    cuts = np.linspace(0, piece.length, int(piece.length // 320) + 2)
    return [substring(piece, start, end) for start, end in pairwise(cuts)]


def on_the_map(line):
    """Longitudes and latitudes, after a gentle bend that grows away from the centre."""
    x, y = np.array(line.segmentize(60).coords).T
    bent = np.c_[
        x + 0.09 * y + 110 * np.sin(y / 650) * (x / 2000) ** 2 + 30 * np.sin(x / 500 + y / 900),
        y - 0.07 * x + 130 * np.sin(x / 750) * (y / 1500) ** 2 + 25 * np.sin(y / 400 - x / 800),
    ]
    x, y = np.array(LineString(bent).simplify(1.0).coords).T
    return np.round(np.c_[TO_LON_LAT.transform(x, y)], 5)


def district(point):
    centres = {
        "Downtown": (-100, 150),
        "Northwest": (-1300, 800),
        "College Hill": (1200, 850),
        "Southwest": (-1100, -900),
        "Riverside": (1100, -800),
    }
    return min(centres, key=lambda name: point.distance(Point(centres[name])))


def features(pieces, rng):
    """Neighbouring blocks of a street were paved together, so they are in like condition."""
    previous = None
    for number, (street, piece) in enumerate(pieces, 1):
        width_ft, aadt, loss = CLASSES[street.road_class]
        if street is not previous:
            busy = rng.lognormal(0, 0.35) * (0.3 if street.name.endswith("Ct") else 1)
            concrete = street.style == "G" and rng.random() < 0.12
        if street is not previous or rng.random() < 0.25:
            years = rng.gamma(2.6, street.wear_years / 2.6)
        previous = street
        pci = 100 - loss * years * (0.6 if concrete else 1) + rng.normal(0, 3)
        outskirts = piece.centroid.distance(Point(0, 0)) / 2500
        points = on_the_map(piece)
        properties = {
            "id": f"S{number:04d}",
            "street": street.name,
            "district": district(piece.centroid),
            "class": street.road_class,
            "surface": "Concrete" if concrete else "Asphalt",
            "pci": int(np.clip(pci, rng.integers(8, 25), 100)),
            "length_ft": round(Geod(ellps="WGS84").line_length(*points.T) / METRES_PER_FOOT),
            "width_ft": width_ft + (2 if street.style == "G" else -2 if street.style else 0),
            "aadt": int(round(aadt * busy * (1.35 - 0.7 * outskirts), -1)),
        }
        geometry = {"type": "LineString", "coordinates": points.tolist()}
        yield {"type": "Feature", "properties": properties, "geometry": geometry}


def town_geojson():
    rng = np.random.default_rng(SEED)
    main_roads = [Street(name, kind, LineString(ends)) for name, kind, *ends in MAIN_ROADS]
    pieces = blocks([*main_roads, *local_streets(rng)])
    rows = ",\n".join(json.dumps(row, separators=(",", ":")) for row in features(pieces, rng))
    head = '"type":"FeatureCollection","description":"Generated data: not a real place"'
    return f'{{{head},"features":[\n{rows}\n]}}\n'


if __name__ == "__main__":
    TARGET.write_text(town_geojson(), encoding="utf-8", newline="\n")
    print(f"Wrote {TARGET}")
