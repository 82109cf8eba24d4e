"""Pairs of different clusterings in formats that are not read: no wrong score in silence.

Each writer takes the points' labels. The oracle is the score of those labels themselves.
"""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import clustscore as cs
from tests.helpers import advice_in, close, command, results, write

IDS = ["ann", "bob", "cat", "dan", "eve", "fay"]
PAIRS = {
    "six": ([0, 0, 0, 1, 1, 2], [0, 1, 1, 1, 2, 2]),
    "even": ([0, 0, 1, 1, 2, 2], [0, 1, 0, 2, 1, 2]),
    "three": ([0, 0, 1], [0, 1, 1]),
}


def clusters(labels, ids=IDS):
    return [[ids[at] for at, x in enumerate(labels) if x == y] for y in sorted({*labels})]


def each_point(line, top="", bottom=""):
    def text(labels):
        fields = [
            {"at": at, "n": at + 1, "id": IDS[at], "c": c, "name": "XYZ"[c], "start": 9 * at + c}
            for at, c in enumerate(labels)
        ]
        return top + "".join(line.format(**f, stop=f["start"] + 7) + "\n" for f in fields) + bottom

    return text


def each_cluster(line, between=" ", top="", ids=IDS):
    return lambda labels: (
        top
        + "".join(
            line.format(c=c, size=len(some), members=between.join(map(str, some))) + "\n"
            for c, some in enumerate(clusters(labels, ids))
        )
    )


def r_vector(labels):
    rows = [labels[at : at + 3] for at in range(0, len(labels), 3)]
    return "".join(f" [{3 * at + 1}] {' '.join(map(str, row))}\n" for at, row in enumerate(rows))


def frame(labels):
    return pd.DataFrame({"id": IDS[: len(labels)], "cluster": labels})


WRITERS = {
    # Annotation
    "a.rttm": each_point("SPEAKER m 1 {start} 7 <NA> <NA> {name} <NA> <NA>"),
    "a.lab": each_point("{start}.0 {stop}.0 {name}"),
    "audacity.txt": each_point("{start}.250000\t{stop}.500000\t{name}"),
    "a.ctm": each_point("rec 1 {start}.5 0.7 {id} {name}"),
    "a.conllu": each_point(
        "{n}\t{id}\t_\tNOUN\t_\t_\t0\troot\t_\tEntity=(e{c})", "# sent_id = 1\n"
    ),
    "a.bio": each_point("{id} B-{name}\nand O"),
    "a.ann": each_point("T{n}\tEntity{c} {start} {stop}\t{id}"),
    "a.srt": each_point("{n}\n00:00:0{at},000 --> 00:00:0{n},000\n{name}: hello\n"),
    "a.TextGrid": each_point(
        '    intervals [{n}]:\n  xmin = {start}\n  text = "{name}"', 'File type = "ooTextFile"\n'
    ),
    "yolo.txt": each_point("{c} 0.{start}1 0.{stop}2 0.1{at} 0.2{at}"),
    # Sequences
    "a.fasta": each_point(">{id} cluster={c}\nACGT{name}"),
    "plain.fa.txt": each_cluster(">cluster{c}\n{members}", "\n"),
    "a.fastq": each_point("@{id}_{c}\nACGT\n+\nIIII"),
    "a.gff": each_point(
        "chr1\t.\tgene\t{start}\t{stop}\t.\t+\t.\tID={id};c={c}", "##gff-version 3\n"
    ),
    "a.bed": each_point("chr1\t{start}\t{stop}\t{name}"),
    "a.vcf": each_point("1\t{n}\t{id}\tA\tC\t.\t.\tC={c}", "##fileformat=VCFv4.2\n"),
    "a.sam": each_point("{id}\t0\tref{c}\t1\t60\t4M\t*\t0\t0\tACGT\tIIII", "@HD\tVN:1.6\n"),
    "a.gmt": each_cluster("set{c}\tabout{c}\t{members}", "\t"),
    "a.nwk": lambda labels: f"({','.join(f'({chr(44).join(c)})' for c in clusters(labels))});\n",
    "orthogroups.txt": each_cluster("OG{c}: {members}"),
    "swarm.txt": each_cluster("{members}"),
    "commas.txt": each_cluster("{members}", ","),
    "semicolons.txt": each_cluster("{members}", "; "),
    "capitals.txt": each_cluster("{members}", ids=[id.title() for id in IDS]),
    "numbers.txt": each_cluster("{members}", ids=range(10, 16)),
    "named.tsv": each_cluster("cluster_{c}\t{members}", "\t"),
    "cells.tsv": each_cluster("c{c}\t{members}", ",", "name\tgenes\n"),
    "mothur.list": lambda labels: "0.03\t3\t" + "\t".join(map(",".join, clusters(labels))) + "\n",
    # Graphs
    "a.gml": each_point("  node [\n    id {at}\n    value {c}\n  ]", "graph [\n", "]\n"),
    "a.dot": each_point("  {id} [cluster={c}];", "graph G {\n", "}\n"),
    "a.graphml": each_point(
        '<node id="{id}"><data>{c}</data></node>', "<graphml>\n", "</graphml>\n"
    ),
    "a.net": each_point('{n} "{id}" ic {name}', "*Vertices 6\n"),
    "a.mtx": each_point("{n} {c} 1", "%%MatrixMarket matrix coordinate integer general\n6 3 6\n"),
    "a.nt": each_point("<urn:{id}> <urn:in> <urn:c{c}> ."),
    "a.svm": each_point("{c} 1:0.{start} 2:0.{stop}"),
    # Logs and settings
    "a.log": each_point("2024-05-01 10:00:0{at},12{at} INFO assigned {id} to cluster {c}"),
    "b.log": each_point("[INFO] node={id} cluster={c}"),
    "words.txt": each_point("{id} belongs to {name}"),
    "pairs.txt": each_point("{id}={c}"),
    "colons.txt": each_point("{id}:{c}"),
    "arrows.txt": each_point("{id}->{name}"),
    "a.yaml": each_point("{id}: {c}"),
    "b.yaml": each_cluster("c{c}:\n  - {members}", "\n  - "),
    "c.yaml": each_point("- id: {id}\n  cluster: {c}"),
    "d.yaml": each_cluster("c{c}: [{members}]", ", "),
    "a.ini": each_cluster("[cluster{c}]\n{members}", "\n"),
    "a.toml": each_point('[[point]]\nid = "{id}"\ncluster = {c}'),
    "a.sql": each_point("INSERT INTO t VALUES ('{id}', {c});"),
    "headings.txt": each_cluster("Cluster {c}\n{members}", "\n"),
    "indented.txt": each_cluster("g{c}\n  {members}", "\n  "),
    "blocks.txt": each_cluster("{members}\n", "\n"),
    "turns.txt": each_point("{id}\n{c}"),
    "report.txt": each_cluster("Cluster {c} ({size} members): {members}", ", "),
    # Printed output
    "list.txt": lambda labels: f"{['XYZ'[c] for c in labels]}\n",
    "tuple.txt": lambda labels: f"{tuple(labels)}\n",
    "numpy.txt": lambda labels: f"{np.array(labels)}\n",
    "repr.txt": lambda labels: f"{np.array(labels)!r}\n",
    "matrix.txt": lambda labels: f"{np.array([labels, labels]).T}\n",
    "dict.txt": lambda labels: f"{dict(zip(IDS, labels, strict=False))}\n",
    "sets.txt": lambda labels: f"{[set(c) for c in clusters(labels, range(6))]}\n",
    "set lines.txt": each_cluster("{{{members}}}", ", ", ids=range(6)),
    "list lines.txt": each_cluster("[{members}]", ", ", ids=range(6)),
    "tuples.txt": each_point("('{id}', {c})"),
    "named row.txt": lambda labels: f"labels: {' '.join(map(str, labels))}\n",
    "c.R": lambda labels: f"x <- c({', '.join(map(str, labels))})\n",
    "r.txt": r_vector,
    "factor.txt": lambda labels: r_vector(labels) + "Levels: 0 1 2\n",
    "series.txt": lambda labels: f"{pd.Series(labels)}\n",
    "frame.txt": lambda labels: f"{frame(labels)}\n",
    "short.txt": lambda labels: frame(labels).to_string(max_rows=2) + "\n",
    "a.md": each_point("| {id} | {c} |", "| id | cluster |\n|----|---------|\n"),
    "psql.txt": each_point(" {id} | {c}", " id | cluster\n-----+--------\n", "(6 rows)\n"),
    "a.tex": each_point("{id} & {c} \\\\"),
    # JSON that holds something else
    "rows.json": lambda labels: json.dumps(list(zip(IDS, labels, strict=False))),
    "groups.json": lambda labels: json.dumps(
        [{"name": f"g{at}", "members": c} for at, c in enumerate(clusters(labels))]
    ),
    "graph.json": lambda labels: json.dumps(
        {"nodes": [{"id": at, "group": c} for at, c in enumerate(labels)], "links": []}
    ),
    "fit.json": lambda labels: json.dumps({"labels": labels, "k": 3}),
}


def is_doubted(result):
    signs = "Read each line of", "starts and ends of spans", "which counts as a label"
    return any(sign in note for note in result["notes"] for sign in signs)


def scores_after_any_advice(arguments, depth=3):
    """Those that come without a note of doubt."""
    done = command("compare", *arguments, "--format", "json", "--index", "ari")
    if done.exit_code == 0:
        found = json.loads(done.stdout)["results"]
        return [(arguments, each["scores"]["ari"]) for each in found if not is_doubted(each)]
    assert (done.exit_code, len(done.stderr.splitlines())) == (2, 1), done.output
    offers = advice_in(done.stderr) if depth else []
    return [x for flags in offers for x in scores_after_any_advice([*arguments, *flags], depth - 1)]


@pytest.mark.parametrize("name", WRITERS)
def test_the_right_score_a_doubt_or_a_refusal(here, name):
    for t, p in PAIRS.values():
        files = [
            write(here / f"{side}_{name}", WRITERS[name](x)).name
            for side, x in zip("tp", (t, p), strict=True)
        ]
        for arguments, score in scores_after_any_advice(files):
            assert score == close(cs.ari(t, p)), (arguments, WRITERS[name](t))


@pytest.mark.parametrize("name", ["yolo.txt", "audacity.txt"])
@pytest.mark.parametrize(("t", "p"), PAIRS.values())
def test_labels_beside_measurements_are_scored_as_they_were_in_0_2(here, name, t, p):
    files = write(here / "t.txt", WRITERS[name](t)), write(here / "p.txt", WRITERS[name](p))
    (found,) = results(*files)
    assert found["scores"]["ari"] == close(cs.ari(t, p))


words = st.text("abcdefghij", min_size=1, max_size=6)
fields = st.one_of(words, st.integers(0, 9999).map(str), st.floats(0, 99).map("{:.2f}".format))


@settings(max_examples=40)
@given(
    st.integers(3, 6).flatmap(
        lambda width: st.lists(
            st.lists(fields, min_size=width, max_size=width),
            min_size=6,
            max_size=16,
            unique_by=(lambda row: row[0], lambda row: row[-1]),
        )
    ),
    st.sampled_from([" ", "  ", ":", "=", " -> "]),
    st.sampled_from([[], ["--header", "none"], ["--header", "both"]]),
)
def test_lines_of_random_records_are_never_scored_in_silence(here, rows, between, flags):
    half = len(rows) // 2
    for name, some in (("t", rows[:half]), ("p", rows[half : 2 * half])):
        write(here / name, "".join(between.join(row) + "\n" for row in some))
    assert scores_after_any_advice(["t", "p", *flags]) == []


@pytest.mark.parametrize(
    "labels",
    [
        ["CD4 T cell", "CD8 T cell", "B cell", "NK cell"],
        ["Ann Lee", "Bo van Dam", "Cy O'Neil", "Di Wu"],
        ["Lee, Ann", "Dam, Bo", "Neil, Cy", "Wu, Di"],
        ["1", "2", "3", "4"],
        ["cluster 1", "cluster 2", "cluster 3", "cluster 4"],
        ["CL:0000236", "CL:0000084", "CL:0000623", "CL:0000576"],
        ["(0, 1]", "(1, 2]", "(2, 3]", "(3, 4]"][:1] * 2 + ["<=50K", ">50K"],
        ["http://x.org/a", "http://x.org/b", "http://x.org/c", "http://x.org/d"],
    ],
)
def test_names_of_several_words_are_labels(here, labels):
    text = "".join(f'"{label}"\n' if "," in label else f"{label}\n" for label in labels)
    files = write(here / "t", text), write(here / "p", "1\n1\n2\n2\n")
    assert results(*files, "--header", "none")[0]["scores"] == close(
        cs.compare(labels, [1, 1, 2, 2]).scores
    )


def test_a_doubt_gives_an_example_and_the_users_word_settles_it(here):
    files = write(here / "t", "0.0 9.0 ann\n9.0 11.5 bo\n"), write(here / "p", "1\n2\n")
    (doubted,) = results(*files, "--header", "none")
    assert "text such as '0.0 9.0 ann' as its label" in doubted["notes"][0]
    (settled,) = results(*files, "--read-as", "table", "--header", "none")
    assert not is_doubted(settled)


@pytest.mark.parametrize(
    ("name", "content", "title"),
    [
        ("a.txt", WRITERS["a.rttm"]([0, 1, 1]), "RTTM"),
        ("a.txt", WRITERS["a.conllu"]([0, 1, 1]), "CoNLL-U"),
        ("a.txt", WRITERS["a.fasta"]([0, 1, 1]), "FASTA"),
        ("a.nii", (348).to_bytes(4, "little").ljust(344, b"\0") + b"n+1\0" + bytes(99), "NIfTI"),
        ("a.pkl", b"\x80\x04\x95", "pickle"),
    ],
)
def test_a_near_neighbour_is_named(here, name, content, title):
    with pytest.raises(cs.InputError, match=title):
        cs.read(write(here / name, content))
