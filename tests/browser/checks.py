"""What every page must pass. Console errors are caught by the `visit` fixture."""

from contextlib import contextmanager

from axe_playwright_python.base import AXE_SCRIPT, AxeResults

PHONE = {"width": 360, "height": 740}
DESKTOP = {"width": 1280, "height": 800}

# Preloading copies style sheets that have an @import into inline ones, which our CSP refuses.
AXE_OPTIONS = {"resultTypes": ["violations"], "preload": False}
# Dark mode changes nothing but colors, and these are the rules that read them.
COLORS_ONLY = {**AXE_OPTIONS, "runOnly": ["color-contrast", "link-in-text-block"]}

# The rest of axe's answer is long, and slow to hand over to Python.
RUN_AXE = "async (options) => ({ violations: (await axe.run(options)).violations })"

OPEN_FOLDS = """() => {
  const closed = [...document.querySelectorAll("details:not([open])")];
  for (const fold of closed) fold.open = true;
  return closed;
}"""


def check_page(page):
    """No axe violation in light or dark and no sideways scroll, with every fold open."""
    with _unfolded(page):
        _check(page, "dark", COLORS_ONLY)
        _check(page, "light", AXE_OPTIONS)


def check_both_widths(page):
    """The same on a phone and on a desktop, one of them in dark and the other in light."""
    own = page.viewport_size
    with _unfolded(page):
        page.set_viewport_size(PHONE if own == DESKTOP else DESKTOP)
        _check(page, "dark", AXE_OPTIONS)
        page.set_viewport_size(own)
        _check(page, "light", AXE_OPTIONS)


def check_width(page):
    with _unfolded(page):
        _refuse_overflow(page)


@contextmanager
def _unfolded(page):
    page.wait_for_load_state()
    opened = page.evaluate_handle(OPEN_FOLDS)
    yield
    opened.evaluate("(folds) => folds.forEach((fold) => fold.open = false)")


def _check(page, scheme, options):
    if not page.evaluate("'axe' in window"):
        page.evaluate(f"() => {{ {AXE_SCRIPT}\n}}")
    page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
    found = AxeResults(page.evaluate(RUN_AXE, options))
    assert found.violations_count == 0, f"In {scheme}: {found.generate_report()}"
    _refuse_overflow(page)


def _refuse_overflow(page):
    overflow = page.evaluate("document.documentElement.scrollWidth - innerWidth")
    assert overflow <= 0, f"The page scrolls sideways by {overflow} px."
