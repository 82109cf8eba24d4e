"""The Index type and the catalogue, with a file for each family."""

# Each family declares its indices on import. The order here is the catalogue's.
from clustscore.indices import matched, pairs, information, pointwise, reduced  # noqa: F401, I001
from clustscore.indices import overlap, coreference, objects  # noqa: F401
