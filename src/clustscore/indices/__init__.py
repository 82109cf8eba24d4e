"""The Index type and the catalogue, with a file for each family."""

# Each family declares its indices on import. The order here is the catalogue's.
from clustscore.indices import matched, pairs, information, pointwise  # noqa: F401, I001
