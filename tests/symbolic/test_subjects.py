from verifier.kernel.labels import Subject, Topic
from verifier.symbolic.subjects import describe


def test_every_topic_has_words_and_a_name_stays_as_it_is():
    assert all(describe(Subject(topic, "x")) for topic in Topic)
    assert describe(Subject(Topic.ROW, "{0}")) == "row {0}"
