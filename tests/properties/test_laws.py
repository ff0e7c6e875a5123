import pytest

from tests.properties.catalogue import LAWS


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.__name__)
def test_law(law):
    count, wanted = LAWS[law]
    met = set()
    for seed in range(count):
        try:
            met |= law(seed)
        except Exception as error:
            error.add_note(f"See the programs: python -m tests.properties --show {seed}")
            raise
    assert wanted - met == set(), "the generator no longer reaches these"
