import pytest

from r_bridge.wording import in_r_words


@pytest.mark.parametrize(
    ("message", "right"),
    [
        ("say directed=True (--directed) or simplify=False (--no-simplify)", "say directed=TRUE or simplify=FALSE"),
        ("confirm with ignore='load (kW)' (--ignore 'load (kW)')", "confirm with ignore='load (kW)'"),
        ("confirm with ends=('a)', 'b'), please", "confirm with ends=c('a)', 'b'), please"),
        (
            "out_of_service={'in use': [0, False]} (--out-of-service 'in use=0' --out-of-service x=1)",
            "out_of_service=list('in use' = c(0, FALSE))",
        ),
        ("rate=array([2., 1.]) must be a pair", "rate=c(2.0, 1.0) must be a pair"),
        ("use read_fault_tree, or read_system's top=", "use readFaultTree, or readSystem's top="),
        ("fractions=True (--fractions)", "frac=TRUE"),
    ],
)
def test_advice_is_written_in_r(message, right):
    assert in_r_words(message) == right


@pytest.mark.parametrize("message", ["the node 'read_system' of read_system.csv", "no row for A=0", "ends=('cut sho"])
def test_the_users_own_words_stay(message):
    assert in_r_words(message) == message
