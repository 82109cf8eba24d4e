"""Every built-in index by its key. Importing this loads all the families."""

from collections.abc import Mapping
from types import MappingProxyType

from clustscore.indices.catalogue import every_built_in
from clustscore.indices.index import Index

INDICES: Mapping[str, Index] = MappingProxyType(every_built_in())
