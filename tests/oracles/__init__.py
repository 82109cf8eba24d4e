"""Every index from its definition, by brute force. Nothing here imports clustscore."""

from tests.oracles.partitions import *  # noqa: F403
