import pytest

from controlplan.errors import InputError
from controlplan.surveillance import QuestionError, ReadingOptions, read_cases


@pytest.fixture
def saved(tmp_path):
    """Saves a table whose lines are separated by ` / `, and gives its path."""

    def save(text):
        path = tmp_path / "cases.csv"
        path.write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda text, **options: read_cases(saved(text), ReadingOptions(**options))


@pytest.fixture
def refusal(read):
    """The message with which a table is refused."""

    def message(text, **options):
        with pytest.raises(InputError) as caught:
            read(text, **options)
        return str(caught.value)

    return message


@pytest.fixture(scope="session")
def field(repository):
    """The folder of made-up files in the layouts of real exports."""
    return repository / "tests" / "field"


@pytest.fixture
def answers(read):
    """The options with which a table's question can be answered."""

    def offered(text, **options):
        with pytest.raises(QuestionError) as caught:
            read(text, **options)
        return [answer.flags for answer in caught.value.answers]

    return offered
