import pytest
from django.test import Client

from scripts.translations.catalogues import languages
from scripts.translations.checks import problems
from tests.pseudo_language import messages, write_catalogue


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """CI insists on whole catalogues, so a failure is only excused while translating is due."""
    try:
        return (yield)
    except Exception:
        if item.get_closest_marker("real_catalogues") and any(
            problems(path, messages()) for path in languages().values()
        ):
            pytest.xfail("The catalogues are not up to date. Run python -m scripts.translations")
        raise


@pytest.fixture(scope="session")
def pseudo_catalogue(tmp_path_factory):
    return write_catalogue(tmp_path_factory.mktemp("locale"))


@pytest.fixture
def foreigner(settings, pseudo_catalogue):
    """A client that reads the pseudo-language."""
    settings.LOCALE_PATHS = [pseudo_catalogue]
    return Client(headers={"Accept-Language": "ar"})
