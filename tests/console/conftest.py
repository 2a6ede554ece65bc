import pytest

from tests.console.support import Typist


@pytest.fixture
def typist(tmp_path):
    """Makes consoles, and ends those that the test has left open."""
    made = []

    def make(*arguments, **options):
        folder = tmp_path / f"run{len(made)}"
        folder.mkdir()
        made.append(Typist(folder, *arguments, **options))
        return made[-1]

    yield make
    for one in made:
        if not one.engine.over:
            one.quit()
