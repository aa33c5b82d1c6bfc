import pytest
from django.test import Client

from tests.pseudo_language import write_catalogue


@pytest.fixture(scope="session")
def pseudo_catalogue(tmp_path_factory):
    return write_catalogue(tmp_path_factory.mktemp("locale"))


@pytest.fixture
def foreigner(settings, pseudo_catalogue):
    """A client that reads the pseudo-language."""
    settings.LOCALE_PATHS = [pseudo_catalogue]
    return Client(headers={"Accept-Language": "ar"})
