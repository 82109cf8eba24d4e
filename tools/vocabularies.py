"""Made-up labels of the kinds that people cluster, each combined from a few short lists."""

from itertools import product


def combined(pattern, *parts):
    """Every way to fill the pattern, once. A part that is text lists its choices with slashes."""
    choices = [part.split("/") if isinstance(part, str) else part for part in parts]
    return list(dict.fromkeys(pattern.format(*each) for each in product(*choices)))


GIVEN = "Ada/Ben/Chloé/Dev/Eva/Femi/Gus/Hana/Ivan/José/Kim/Li/Mary Ann/Noor/Omar/Pia/Raj/Sue/Tom"
FAMILY = "Ash/Brown/Chen/Diaz/Eze/Fox/Gray/Hill/Ito/Jones/Khan/Lee/Müller/Ng/O'Neil/Park/van Dam"
TRADES = "Steel/Foods/& Sons/Labs/Air Cargo/Bank"
TOWNS = "Ash/Bel/Clay/Dun/Elm/Fair/Glen/Hart/Kings/Mill"
ENDINGS = "ton/ford/field/ Bay/ Falls/-on-Sea"
STREETS = "Main St/Oak Ave/High Street/Mill Rd./5th Ave"
CELLS = "T/B/NK/CD4+ T/CD8+ T/mast/plasma/dendritic/stem/goblet/glial"
STATES = "naive/memory/activated/cycling/resting/effector/immature"
TISSUES = "blood/lung/gut/skin/bone marrow"
PHYLA = "Firmicutes/Proteobacteria/Bacteroidota"
GENERA = "Bacillus/Vibrio/Prevotella/Escherichia/Listeria/Rothia/Blautia/Dorea/Serratia/Kocuria"
SPECIES = "alba/brevis/coli/dura/flava/longa/major/minor/nigra/rubra/sp./sp. 12"
CHROMOSOMES = "1/2/3/7/12/X"
SPANS = [(start, start + 50) for start in range(100, 6100, 100)]
MONTHS = range(1, 13)
DAYS = range(1, 29)

VOCABULARIES = {
    "people": [
        combined("{} {}", GIVEN, FAMILY),
        combined("{} {}", GIVEN.lower(), FAMILY.lower()),
        combined("{}, {}", FAMILY, GIVEN),
        combined('{} "{}" {}', GIVEN, "Doc/Red", FAMILY),
    ],
    "firms": [
        combined("{} {} {}", FAMILY, TRADES, "Ltd/GmbH/Co./(UK) plc"),
        combined("{} {}, {}", FAMILY, TRADES, "Inc./LLC/L.P."),
    ],
    "places": [
        combined("{}{}{}", "/North /South /New /St. ", TOWNS, ENDINGS),
        combined("{}{}, {}", TOWNS, ENDINGS, "CA/NY/TX/Kent/New South Wales"),
    ],
    "addresses": [
        combined("{} {}", range(1, 99), STREETS),
        combined("{} {} {}{}", range(1, 30), STREETS, "Apt /#", range(1, 6)),
        combined("{} {}, {}ton", range(1, 30), STREETS, TOWNS),
    ],
    "cell types": [
        combined("{} {} cell{}", STATES, CELLS, "/ 1/ 2/ (doublet)"),
        combined("{};{};{}", CELLS, STATES, TISSUES),
        combined("{}|{}|{}", CELLS, STATES, TISSUES),
        combined("{} cell, {}, {}", CELLS, STATES, TISSUES),
        combined("{};{}{}", CELLS, STATES, "/1/2/3"),
    ],
    "taxa": [
        combined("{} {}{}", GENERA, SPECIES, "/ K-12/ ATCC 35"),
        combined("Bacteria;{};{};{}", PHYLA, GENERA, SPECIES),
        combined("k__Bacteria; p__{}; g__{}; s__{}", PHYLA, GENERA, SPECIES),
        combined("k__Bacteria|p__{}|g__{}|s__{}", PHYLA, GENERA, SPECIES),
        combined("{}.{}.{}", "A/B/BA/XBB", range(1, 6), range(1, 20)),
    ],
    "genomic ranges": [
        combined("chr{0}:{1[0]}-{1[1]}", CHROMOSOMES, SPANS),
        combined("chr{0}_{1[0]}_{1[1]}", CHROMOSOMES, SPANS),
        combined("{0}:{1[0]}-{1[1]}({2})", CHROMOSOMES, SPANS, "+/-"),
    ],
    "paths": [
        combined("/data/{}/scan_{}.png", TISSUES, range(60)),
        combined("C:\\Users\\{}\\run {}.txt", GIVEN, range(20)),
        combined("s3://lab/{}/{}", TISSUES, range(60)),
    ],
    "dates": [
        combined("2021-{:02}-{:02}", MONTHS, DAYS),
        combined("{}/{}/2021", MONTHS, DAYS),
        combined("2021-{:02}-{:02} {}", MONTHS, DAYS, "08:00:00/17:30:00"),
        combined("{} {}, {}", "Jan/Mar/May/Oct", DAYS, range(2019, 2022)),
    ],
    "integers": [list(range(300)), list(range(1000, 99_000, 37))],
}
