"""What every page must pass. Console errors are caught by the `visit` fixture."""

from axe_playwright_python.base import AXE_SCRIPT, AxeResults

PHONE = {"width": 360, "height": 740}
DESKTOP = {"width": 1280, "height": 800}

# Preloading copies style sheets that have an @import into inline ones, which our CSP refuses.
AXE_OPTIONS = {"resultTypes": ["violations"], "preload": False}

# The rest of axe's answer is long, and slow to hand over to Python.
RUN_AXE = "async (options) => ({ violations: (await axe.run(options)).violations })"

OPEN_FOLDS = """() => {
  const closed = [...document.querySelectorAll("details:not([open])")];
  for (const fold of closed) fold.open = true;
  return closed;
}"""


def check_page(page):
    """No axe violation in light or dark and no sideways scroll, with every fold open."""
    page.wait_for_load_state()
    if not page.evaluate("'axe' in window"):
        page.evaluate(f"() => {{ {AXE_SCRIPT}\n}}")
    opened = page.evaluate_handle(OPEN_FOLDS)
    for scheme in "dark", "light":
        page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        found = AxeResults(page.evaluate(RUN_AXE, AXE_OPTIONS))
        assert found.violations_count == 0, f"In {scheme}: {found.generate_report()}"
    overflow = page.evaluate("document.documentElement.scrollWidth - innerWidth")
    assert overflow <= 0, f"The page scrolls sideways by {overflow} px."
    opened.evaluate("(folds) => folds.forEach((fold) => fold.open = false)")
