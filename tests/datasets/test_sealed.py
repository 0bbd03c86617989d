"""Every model learns from a corpus, and no corpus holds a sealed record, even if the source does."""

import pytest

from ecgtune.datasets.numbering import is_sealed
from ecgtune.datasets.substitutes import synthesize_database
from ecgtune.studies.cross_validation.corpus import read_corpus, trial_corpus


@pytest.mark.parametrize("name", ["ludb", "rdb", "cinc2017"])
def test_a_corpus_leaves_the_sealed_records_out(name, tmp_path):
    synthesize_database(name, tmp_path / name)
    offered = (tmp_path / name / "RECORDS").read_text().split()
    trial_corpus(tmp_path / name, tmp_path / "corpus.npz", name)
    taken = [record.patient for record in read_corpus(tmp_path / "corpus.npz")]
    assert not any(map(is_sealed, taken))
    assert len(offered) - len(taken) == sum(map(is_sealed, offered)) > 0
