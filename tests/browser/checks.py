"""What every page must pass. Console errors are caught by the `visit` fixture."""

from axe_playwright_python.sync_playwright import Axe

PHONE = {"width": 360, "height": 740}
DESKTOP = {"width": 1280, "height": 800}

# Preloading copies style sheets that have an @import into inline ones, which our CSP refuses.
AXE_OPTIONS = {"resultTypes": ["violations"], "preload": False}

OPEN_FOLDS = """() => {
  const closed = [...document.querySelectorAll("details:not([open])")];
  for (const fold of closed) fold.open = true;
  return closed;
}"""


def check_page(page):
    """No axe violation in light or dark and no sideways scroll, with every fold open."""
    page.wait_for_load_state()
    opened = page.evaluate_handle(OPEN_FOLDS)
    for scheme in "dark", "light":
        page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        found = Axe().run(page, options=AXE_OPTIONS)
        assert found.violations_count == 0, f"In {scheme}: {found.generate_report()}"
    overflow = page.evaluate("document.documentElement.scrollWidth - innerWidth")
    assert overflow <= 0, f"The page scrolls sideways by {overflow} px."
    opened.evaluate("(folds) => folds.forEach((fold) => fold.open = false)")
