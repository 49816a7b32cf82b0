"""The words that column names are made of, by what each says about its column.

A role is described by senses, never by whole names, so one word serves in every combination.
A word may have several senses. Accents are left off.
"""

_WORDS = {
    # What is measured.
    "length": "length len lgth lngth leng distance dist mileage extent longueur longitud "
    "comprimento extensao lange laenge lengte lunghezza",
    "width": "width wid wd wdth wth breadth largeur ancho largura breite breedte larghezza",
    "area": "area footage yardage superficie flache flaeche oppervlakte",
    "lanes": "lanes lane lns voies carriles faixas",
    "traffic": "traffic volume vol vpd veh vehicles trafic transito",
    "aadt": "aadt adt aawt awdt tmja djma tpda imd vdm dtv",
    "daily": "daily",
    "date": "date year yr dt dated time timestamp when fy fecha ano annee datum jahr",
    "class": "class classification cls functional funct func fc nfc hierarchy",
    "type": "type typ kind category cat system sys",
    "material": "material mat matl",
    "id": "id no num nbr number code key ref reference identifier uid guid uuid",
    "name": "name nm",
    "district": "district ward zone region borough",
    "rating": "rating rate condition cond score index idx grade overall",
    "pci": "pci oci",
    "psi": "psi psr serviceability",
    "paser": "paser",
    "iri": "iri mri roughness",
    "value": "value val numeric result",
    "post": "mp milepost milepoint post point pt marker measure meas station sta chainage ch dfo "
    "pk kp logmile log rp offset",
    "begin": "begin beginning beg from start starting inicial inicio desde debut von anfang",
    "end": "end ending to finish final fim fin hasta bis ende",
    # What it is measured on.
    "section": "section sect sec segment seg segm link block asset facility element feature",
    "road": "road roadway street st rd route rte highway hwy branch centerline centreline cl "
    "carriageway travelway traveled travelled travel driving through thru way",
    "pavement": "pavement pavemt pvmt pvmnt pvt pvm pave pav paved surface surf seal sealed",
    "roadside": "row rw right shoulder shldr shld median sidewalk walk footway footpath curb kerb "
    "gutter bike bicycle cycle parking verge terrace ditch culvert bridge deck guardrail sign "
    "easement reserve driveway turn turning bus hov drain drainage pipe marking base subbase "
    "subgrade lot parcel sample structural",
    "side": "l r left right lt rt lwp rwp wheel path wheelpath inner outer nb sb eb wb",
    "distress": "crack cracks cracking crk rut ruts rutting fault faulting patch patching pothole "
    "potholes ravel raveling ravelling bleeding alligator distress defect severity friction "
    "skid texture spall spalling defects deterioration damage deduct deficiency",
    "shape": "shape geom geometry",
    "place": "address addr node intersection cross lat latitude lon long longitude zip county "
    "city state town urban dir direction",
    "some_traffic": "truck trucks trk aadtt adtt heavy hgv commercial combination single peak "
    "hour hourly esal esals speed signal control pedestrian",
    # When, and how it came about.
    "survey": "survey surveyed inspection inspect inspected insp rated rating assessment assessed "
    "evaluation evaluated eval collected collection coll visit visited measured measurement "
    "tested test observed observation obs scan scanned profiled condition cond",
    "work": "work worked treatment treated treat overlay overlaid resurface resurfaced "
    "resurfacing repave repaved paving rehab rehabilitation reconstruction reconstructed recon "
    "construction constructed const built build install installed maintenance maint repair "
    "repaired seal slurry mill milled project improvement improved completed completion job",
    "record": "record recorded created creation edit edited modified updated update entered "
    "entry load loaded export exported import published retired expiry effective",
    "run": "run pass trial repeat replicate rep sample",
    "latest": "last latest current cur curr recent newest now",
    "earlier": "previous prev prior old former first initial init historic original orig",
    "modelled": "est estimate estimated predicted pred projected proj forecast modelled modeled "
    "model aged",
    "planned": "future faadt next due target goal planned proposed design terminal trigger "
    "threshold after",
    "derived": "change chg diff delta drop loss gain pct percent percentage share ratio factor "
    "weight wt weighted rank priority min max minimum maximum std stdev dev sd cost price "
    "benefit age life desc description label band range group flag status source src method "
    "derivation unit units uom comment comments note notes by error limit thickness depth "
    "high low highest lowest",
    "mean": "avg average mean overall combined",
    # Words that say nothing more, and the debris of joins and databases.
    "plain": "total tot true actual net gross of as at in per the on daily annual day two both "
    "count cnt calc calculated computed official assigned data join joined sum tbl table dbo "
    "attr field gis pms inv inventory vn new ver version final",
}

SENSES: dict[str, frozenset[str]] = {}
for _sense, _text in _WORDS.items():
    for _word in _text.split():
        SENSES[_word] = SENSES.get(_word, frozenset()) | {_sense}

INDEXES = ("pci", "psi", "paser", "iri")
