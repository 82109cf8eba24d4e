"""The scores of coreference, where a mention can be missed or spurious."""

from functools import partial

from clustscore.indices.catalogue import built_in
from clustscore.indices.mention_counts import Fractions, bcubed, blanc_mean, ceafe, ceafm, lea, muc
from clustscore.table.cells import Cells
from clustscore.table.splits import Number
from clustscore.views.choosing import MENTIONS

index = partial(
    built_in,
    family="coreference",
    needs_counts=True,
    views=MENTIONS,
    keeps_first_cluster=True,
    identical_is_perfect=False,
    bias="maxima",
)
PRADHAN = "Pradhan et al. (2014)"
VILAIN = f"Vilain et al. (1995); {PRADHAN}"
LUO_2005 = f"Luo (2005); {PRADHAN}"
LUO_2014 = "Luo et al. (2014)"
MOOSAVI = "Moosavi and Strube (2016)"


@index(
    title="CoNLL score",
    symbol="CoNLL",
    formula="(muc_f1 + bcubed_f1 + ceafe_f1) / 3",
    source=PRADHAN,
)
def conll(table: Cells) -> Number:
    """The mean F1 of MUC, B-cubed and CEAF-e: the headline score of coreference."""
    return (muc(table).f1_or_zero() + bcubed(table).f1_or_zero() + ceafe(table).f1_or_zero()) / 3


@index(
    title="MUC precision",
    symbol="MUC precision",
    formula="Σ_ij (c[i,j] − 1) / Σ (b[j] − 1)",
    source=VILAIN,
)
def muc_precision(table: Cells) -> Number:
    """The links that both sides need to hold their entities together, as a share of the
    prediction's."""
    return muc(table).precision()


@index(
    title="MUC recall",
    symbol="MUC recall",
    formula="Σ_ij (c[i,j] − 1) / Σ (a[i] − 1)",
    source=VILAIN,
)
def muc_recall(table: Cells) -> Number:
    """The links that both sides need to hold their entities together, as a share of the
    reference's."""
    return muc(table).recall()


@index(title="MUC F1", symbol="MUC F1", formula="F1 of muc_precision and muc_recall", source=VILAIN)
def muc_f1(table: Cells) -> Number:
    """The F1 of MUC, which balances its precision and its recall."""
    return muc(table).f1()


@index(
    title="CEAF-e precision",
    symbol="CEAF-e precision",
    formula="max_σ Σ_i 2 c[i,σ(i)] / (a[i] + b[σ(i)]) / the number of b[j]",
    source=LUO_2005,
    needs_counts=False,
)
def ceafe_precision(table: Cells) -> Number:
    """The entities that the best alignment finds, each by its overlap, as a share of the
    prediction's."""
    return ceafe(table).precision()


@index(
    title="CEAF-e recall",
    symbol="CEAF-e recall",
    formula="max_σ Σ_i 2 c[i,σ(i)] / (a[i] + b[σ(i)]) / the number of a[i]",
    source=LUO_2005,
    needs_counts=False,
)
def ceafe_recall(table: Cells) -> Number:
    """The entities that the best alignment finds, each by its overlap, as a share of the
    reference's."""
    return ceafe(table).recall()


@index(
    title="CEAF-e F1",
    symbol="CEAF-e F1",
    formula="F1 of ceafe_precision and ceafe_recall",
    source=LUO_2005,
    needs_counts=False,
)
def ceafe_f1(table: Cells) -> Number:
    """The F1 of CEAF-e, which balances its precision and its recall."""
    return ceafe(table).f1()


@index(
    title="CEAF-m precision",
    symbol="CEAF-m precision",
    formula="max_σ Σ_i c[i,σ(i)] / Σ b[j]",
    source=LUO_2005,
    needs_counts=False,
)
def ceafm_precision(table: Cells) -> Number:
    """The mentions that are right under the best alignment, as a share of the prediction's."""
    return ceafm(table).precision()


@index(
    title="CEAF-m recall",
    symbol="CEAF-m recall",
    formula="max_σ Σ_i c[i,σ(i)] / Σ a[i]",
    source=LUO_2005,
    needs_counts=False,
)
def ceafm_recall(table: Cells) -> Number:
    """The mentions that are right under the best alignment, as a share of the reference's."""
    return ceafm(table).recall()


@index(
    title="CEAF-m F1",
    symbol="CEAF-m F1",
    formula="F1 of ceafm_precision and ceafm_recall",
    source=LUO_2005,
    needs_counts=False,
)
def ceafm_f1(table: Cells) -> Number:
    """The F1 of CEAF-m, which balances its precision and its recall."""
    return ceafm(table).f1()


@index(
    title="LEA precision",
    symbol="LEA precision",
    formula="Σ_ij c[i,j] (c[i,j] − 1) / (b[j] − 1) / Σ b[j]",
    source=MOOSAVI,
)
def lea_precision(table: Cells) -> Number:
    """The mentions, each by the share of its entity's links that both sides have, as a share of the
    prediction's."""
    return lea(table).precision()


@index(
    title="LEA recall",
    symbol="LEA recall",
    formula="Σ_ij c[i,j] (c[i,j] − 1) / (a[i] − 1) / Σ a[i]",
    source=MOOSAVI,
)
def lea_recall(table: Cells) -> Number:
    """The mentions, each by the share of its entity's links that both sides have, as a share of the
    reference's."""
    return lea(table).recall()


@index(
    title="LEA F1", symbol="LEA F1", formula="F1 of lea_precision and lea_recall", source=MOOSAVI
)
def lea_f1(table: Cells) -> Number:
    """The F1 of LEA, which balances its precision and its recall."""
    return lea(table).f1()


@index(
    title="BLANC precision",
    symbol="BLANC precision",
    formula="mean over linked and unlinked pairs of shared / those of b[j]",
    source=LUO_2014,
)
def blanc_precision(table: Cells) -> Number:
    """The linked pairs that both sides have, and the unlinked ones, as a share of the
    prediction's."""
    return blanc_mean(table, Fractions.precision_or_zero)


@index(
    title="BLANC recall",
    symbol="BLANC recall",
    formula="mean over linked and unlinked pairs of shared / those of a[i]",
    source=LUO_2014,
)
def blanc_recall(table: Cells) -> Number:
    """The linked pairs that both sides have, and the unlinked ones, as a share of the
    reference's."""
    return blanc_mean(table, Fractions.recall_or_zero)


@index(
    title="BLANC F1",
    symbol="BLANC F1",
    formula="(F1 over linked pairs + F1 over unlinked pairs) / 2",
    source=LUO_2014,
)
def blanc_f1(table: Cells) -> Number:
    """The mean of two F1s: over the pairs that are linked, and over those that are not."""
    return blanc_mean(table, Fractions.f1_or_zero)
