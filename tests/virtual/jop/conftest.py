import pytest

from tests.virtual.jop.person import Person


@pytest.fixture
def sit():
    """Seats a person at a new desk."""
    people = []

    def seat(*args, **options):
        people.append(Person(*args, **options))
        return people[-1]

    yield seat
    for person in people:
        person.close()
