"""The formats of text. Among equal evidence, the first that fits is taken."""

from clustscore.reading.formats import (
    arff,
    cami,
    cdhit,
    conll,
    infomap,
    json,
    lfr,
    members,
    mmseqs,
    pajek,
    row,
    sipu,
    table,
    uc,
)

TEXT_FORMATS = (
    cdhit.CLSTR,
    uc.UC,
    cami.CAMI,
    arff.ARFF,
    conll.CONLL,
    pajek.PAJEK,
    infomap.INFOMAP,
    sipu.PA,
    json.JSON,
    lfr.MEMBERSHIPS,
    members.CLUSTERS,
    mmseqs.CLUSTER_MEMBER,
    row.ROW,
    table.TABLE,
)
