"""Readings that may not be what was meant. Values are scikit-learn's, or worked out by hand."""

import io
import pickle
import re

import igraph
import numpy as np
import pandas as pd
import pytest
from scipy.cluster.hierarchy import linkage
from sklearn.metrics import adjusted_rand_score

import clustscore as cs
from clustscore import sklearn as ours
from tests.helpers import close, write


def advised(message, pattern, **names):
    """The value of the expression that a message offers."""
    return eval(re.search(pattern, str(message))[0], {"Clustering": cs.Clustering, **names})


SPLIT, PLAIN = [1, 1, "1", "1", 2, 2] * 10, [0, 0, 0, 0, 1, 1] * 10
TREE = linkage(np.array(PLAIN, dtype=float)[:, None])
WITHOUT_REPORT = {
    "ari": lambda t: cs.ari(t, PLAIN),
    "table": lambda t: cs.ari(pickle.loads(pickle.dumps(cs.Confusion.from_labels(t, PLAIN)))),
    "interval": lambda t: cs.interval(t, PLAIN, n_resamples=50, rng=0),
    "chance": lambda t: cs.chance(t, PLAIN, n_resamples=50, rng=0),
    "difference": lambda t: cs.difference(t, PLAIN, PLAIN[::-1], n_resamples=50, rng=0),
    "extrapolate": lambda t: cs.extrapolate(t, PLAIN),
    "align": lambda t: cs.align(t, PLAIN),
    "outcomes": lambda t: cs.outcomes(t, PLAIN),
    "match_objects": lambda t: cs.match_objects(t, PLAIN),
    "score_cuts": lambda t: cs.score_cuts(t, TREE),
    "dendrogram_purity": lambda t: cs.dendrogram_purity(t, TREE),
    "sklearn": lambda t: ours.adjusted_rand_score(pd.Series(t), PLAIN),
}
DOUBTFUL = {
    "differ only in type": SPLIT,
    "topic and probability": [(0, 0.5), (0, 0.25), (1, 0.5)] * 20,
}


@pytest.mark.parametrize(
    ("function", "doubt"),
    [(f, d) for f in WITHOUT_REPORT for d in DOUBTFUL if f != "sklearn" or DOUBTFUL[d] is SPLIT],
)
def test_a_function_without_a_report_warns_once_at_the_callers_line(function, doubt):
    with pytest.warns(UserWarning, match=doubt) as caught:
        WITHOUT_REPORT[function](DOUBTFUL[doubt])
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("labels", [*DOUBTFUL.values(), [(0, at) for at in range(60)]])
def test_a_report_notes_and_does_not_warn(labels):
    for report in cs.compare(labels, PLAIN), cs.agreement([labels, PLAIN]):
        assert re.search("type|topic|different collection", " ".join(report.notes))


def test_chunks_that_pandas_types_differently():
    text = "t,p\n" + "1,0\n2,1\n" * 3 + "X,2\n" * 2

    def total(**options):
        chunks = pd.read_csv(io.StringIO(text), chunksize=4, **options)
        return sum(cs.Confusion.from_labels(chunk.t, chunk.p) for chunk in chunks)

    with pytest.warns(UserWarning, match="1 and '1'.*dtype=str"):
        assert cs.ari(total()) == close(0.529, 1e-3)
    assert cs.ari(total(dtype=str)) == 1


@pytest.mark.parametrize("pair", [(1.0, "1.0"), ("a", b"a"), (True, "True"), (" 7", 7)])
def test_any_two_types_can_split_a_label_or_a_group(pair):
    with pytest.warns(UserWarning, match="prediction differ only in type"):
        cs.acc([0, 0], pair)
    with pytest.warns(UserWarning, match="groups differ only in type"):
        cs.acc([0, 0], [0, 0], groups=pair)


@pytest.mark.parametrize("pair", [(1, "1"), (1, "1.0"), ("a", b"a"), (True, "True"), (" 7", 7)])
@pytest.mark.parametrize("place", ["reference", "predicted", "groups"])
def test_a_report_notes_a_split_once_in_the_words_of_the_warning(pair, place):
    given = {"reference": [0, 1], "predicted": [0, 1], "groups": None, place: list(pair)}
    sides = given["reference"], given["predicted"]
    with pytest.warns(UserWarning, match="only in type") as caught:
        cs.acc(*sides, groups=given["groups"])
    notes = cs.compare(*sides, groups=given["groups"], indices="acc").notes
    assert [note for note in notes if "differ only" in note] == [str(caught[0].message)]


def test_the_splits_of_several_predictions_share_a_note():
    text = " ".join(str(cs.compare_many([0, 1], {"a": [1, "1"], "b": [2, "2.0"]})).split())
    assert text.count("differ only") == 1
    assert "a (1 and '1'), b (2 and '2.0')" in text


def test_the_readers_doubts_are_warnings_too(tmp_path):
    text = "@relation r\n@attribute class {a,b}\n@data\na,{2}\nb,{1}\n"
    with pytest.warns(UserWarning, match="have weights"):
        cs.ari(cs.read(write(tmp_path / "a.arff", text)), [0, 1])


TIMES = np.arange(10, 70, 10)
SPIKES = np.c_[TIMES, [0, 0, 0, 1, 1, 1]], np.c_[TIMES, [0, 0, 1, 1, 1, 1]]


@pytest.mark.parametrize("turn", [np.asarray, lambda array: np.tile(array.T, 2)])
def test_a_thin_array_keeps_its_value_as_an_image_with_a_warning(turn):
    arrays = list(map(turn, SPIKES))
    with pytest.warns(UserWarning, match="read as images") as caught:
        assert cs.nca(*arrays) == close(0.952, 1e-3)
    (message,) = (warning.message for warning in caught)
    assert str(message) in cs.compare(*arrays).notes
    labels = [advised(message, r"array\[.*?\]", array=array) for array in arrays]
    assert cs.nca(*labels) == close(2 / 3)
    images = [advised(message, r"Clustering\S*\)", array=array) for array in arrays]
    assert cs.nca(*images) == cs.nca(images[0], arrays[1]) == close(0.952, 1e-3)


def test_two_levels_side_by_side_are_doubted():
    coarse, fine = np.repeat([0, 1], 6), np.repeat([0, 1, 2, 3], 3)
    arrays = np.c_[coarse, fine], np.c_[1 - coarse, fine]
    with pytest.warns(UserWarning, match="read as images"):
        assert cs.ari(*arrays) == close(adjusted_rand_score(*map(np.ravel, arrays)))
    assert cs.ari(*(array[:, -1] for array in arrays)) == 1


def test_what_is_said_to_be_an_image_is_not_doubted():
    cs.nca(*SPIKES, background=0)
    cs.INDICES["pq"](*SPIKES)
    cs.match_objects(*SPIKES)


@pytest.mark.parametrize("shape", [(3, 3), (3, 4), (8, 16), (28, 28), (32, 900), (2, 9, 9), (1, 9)])
def test_an_ordinary_image_is_not_doubted(shape):
    image = np.arange(np.prod(shape)).reshape(shape) % 3
    assert cs.ari(image, image) == 1


BY_NAME = r"dict\(zip.*?membership\)\)"
CLASSES = {0: "a", 3: "a", 5: "a", 1: "b", 2: "b", 4: "b"}


@pytest.fixture
def clustering(tmp_path):
    edges = write(tmp_path / "edges", "0 3\n1 4\n0 5\n3 5\n1 2\n2 4\n5 2\n")
    graph = igraph.Graph.Read_Ncol(str(edges), directed=False)
    return igraph.VertexClustering(graph, [int(name in "124") for name in graph.vs["name"]])


def test_keys_that_fit_a_graphs_indices_and_its_names(clustering):
    with pytest.warns(UserWarning, match="by index") as caught:
        assert cs.ari(CLASSES, clustering) == close(-1 / 9)
    message, names = caught[0].message, {"graph": clustering.graph, "clustering": clustering}
    assert cs.ari(CLASSES, advised(message, BY_NAME, **names)) == 1
    by_index = advised(message, r"dict\(enumerate.*\)", **names)
    assert cs.ari(CLASSES, by_index) == close(-1 / 9)
    for given in clustering, clustering.as_cover(), cs.Clustering.from_clusters(clustering):
        assert str(message) in cs.compare_many(CLASSES, [given])[0].notes


def test_keys_that_fit_only_a_graphs_names(clustering):
    classes = {str(key): label for key, label in CLASSES.items()}
    with pytest.raises(cs.InputError, match="vertices' names") as caught:
        cs.ari(classes, clustering)
    named = advised(caught.value, BY_NAME, graph=clustering.graph, clustering=clustering)
    assert cs.ari(classes, named) == 1


@pytest.mark.parametrize("names", ["abcdef", "012345", "345678"])
def test_keys_that_fit_only_a_graphs_indices(clustering, names):
    clustering.graph.vs["name"] = list(names)
    assert cs.ari(dict(enumerate(clustering.membership)), clustering) == 1
    assert cs.ari(clustering, clustering) == 1


def test_two_graphs_with_their_vertices_in_other_orders(clustering):
    graph = clustering.graph.copy()
    graph.vs["name"] = sorted(graph.vs["name"])
    other = igraph.VertexClustering(graph, [int(name in "124") for name in graph.vs["name"]])
    with pytest.warns(UserWarning, match="by index") as caught:
        cs.ari(clustering, other)
    message = caught[0].message
    named = [advised(message, BY_NAME, graph=c.graph, clustering=c) for c in (clustering, other)]
    assert cs.ari(*named) == 1


def test_levels_with_the_same_names_pair_by_name():
    index = pd.MultiIndex.from_product([range(3)] * 2, names=["y", "x"])
    series = pd.Series(np.repeat([0, 1, 2], 3), index)
    assert cs.ari(series, series.swaplevel()) == 1
    assert cs.ari(series, series.swaplevel().sort_index()) == 1
    assert cs.ari(series.to_xarray(), series.swaplevel()) == 1
    table = cs.Confusion.from_labels(series, series, sample_weight=series.swaplevel() + 1)
    assert table.to_numpy().diagonal().tolist() == [3, 6, 9]
    unnamed = series.rename_axis([None, None])
    assert cs.ari(unnamed, unnamed.swaplevel()) == close(-1 / 3)


TOPICS = [0, 0, 0, 1, 1, 1]
PAIRS = [(topic, np.float32(0.9 - at / 20)) for at, topic in enumerate(TOPICS)]


@pytest.mark.parametrize("pairs", [PAIRS, pd.Series(PAIRS), [*PAIRS[:5], PAIRS[4]]])
def test_a_topic_with_its_probability_is_no_label(pairs):
    with pytest.raises(cs.InputError, match="topic and probability") as caught:
        cs.compare(TOPICS, pairs)
    assert cs.nca(TOPICS, advised(caught.value, r"\[topic.*?\]", pairs=pairs)) == 1
    assert cs.Clustering.from_labels(pairs).k == len(set(pairs))


@pytest.mark.parametrize(
    "documents",
    [
        [[pair] for pair in PAIRS],
        [sorted([(topic, p), (1 - topic, 1 - p)]) for topic, p in PAIRS],
        [sorted([(topic, 0.75), (1 - topic, 0.25)]) for topic in TOPICS],
    ],
)
def test_each_documents_topics_are_no_labels(documents):
    with pytest.raises(cs.InputError, match="topic and probability") as caught:
        cs.compare(TOPICS, documents)
    assert cs.nca(TOPICS, advised(caught.value, r"\[max.*documents\]", documents=documents)) == 1


def test_pairs_that_give_the_partition_of_their_topics_are_labels():
    assert cs.nca(TOPICS, [(topic, 0.5) for topic in TOPICS]) == 1
