import pytest
from playwright.sync_api import expect

from allocation.formats import read_file
from tests.browser.actions import press
from tests.browser.checks import DESKTOP, check_both_widths, check_page

TWICE = f"Name,Dune,{'W' * 60},Beloved,Comments\nAna,1,1,1,\nBen,1,0,3.5,Hi\nAna,4.5,2,,\n"


def reach_the_preview(page, check):
    page.get_by_role("link", name="Upload a file").click()
    page.wait_for_url("**/upload/")
    check(page)
    file = {"name": "Books.csv", "mimeType": "text/csv", "buffer": TWICE.encode()}
    page.get_by_label("A file").set_input_files(file)
    press(page, "Show the preview")
    expect(page.get_by_role("alert")).to_contain_text("Ana")
    check(page)
    page.locator("[value='repeats=last']").click()
    expect(page.get_by_role("cell", name="4.5").first).to_be_visible()
    check(page)
    page.get_by_label("How many to pick").fill("2")


def test_uploading_half_stars_and_changing_one(server, visit):
    page = visit(server.url)
    reach_the_preview(page, check_both_widths)
    press(page, "let more people rate")
    page.get_by_role("link", name="Members and their links").click()
    page.get_by_role("link", name="Enter ratings").last.click()
    number = page.get_by_role("spinbutton", name="Dune")
    expect(number).to_have_value("4.5")
    # The status may still speak of the first step, so wait for the answer to the second.
    with page.expect_response(lambda answer: "=3.5" in (answer.request.post_data or "")):
        page.get_by_role("slider", name="Dune").press("ArrowLeft")
        page.get_by_role("slider", name="Dune").press("ArrowLeft")
    expect(page.get_by_role("status")).to_contain_text("Saved")
    page.reload()
    expect(number).to_have_value("3.5")


def test_from_upload_to_download_without_javascript(server, visit):
    page = visit(server.url, java_script_enabled=False)
    reach_the_preview(page, lambda page: None)
    page.get_by_label("How many to pick").press("Enter")
    expect(page.get_by_text("Nothing has been created yet")).to_be_visible()
    press(page, "Create the poll and pick")
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download for Excel").click()
    assert download.value.suggested_filename == "books.xlsx"
    assert read_file(download.value.path()).ratings.values.tolist() == [[2, 0, 7], [9, 4, 0]]


def test_the_api_viewer_calls_the_api_and_nothing_else(server, visit):
    page = visit("about:blank", viewport=DESKTOP)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(f"{server.url}/api/v1/docs/")
    page.get_by_text("Solve lists of ratings").click()
    press(page, "Try it out")
    press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"optimal": true')
    assert all(url.startswith((server.url, "data:", "blob:")) for url in asked)


def csv_file(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


@pytest.mark.parametrize("scripts", [True, False])
def test_one_tap_gives_a_column_or_a_row_another_role(server, visit, scripts):
    page = visit(f"{server.url}/upload/", java_script_enabled=scripts)
    sheet = "Name,Author,Ana,Ben,Cy\nDune,F. H.,4,2,1\nEmma,J. A.,1,5,4\nKim,R. K.,3,3,5"
    page.get_by_label("A file").set_input_files(csv_file("club.csv", sheet))
    press(page, "Show the preview")
    for button, size in [
        ("Column E: Leave out", "2 members, 3 items"),
        ("Row 4: Leave out", "2 members, 2 items"),
        ("Column E: Ratings", "3 members, 2 items"),
        ("Column E: Leave out", "2 members, 2 items"),
    ]:
        press(page, button)
        expect(page.get_by_role("heading", name=size)).to_be_visible()
    press(page, "Column B: Names")
    expect(page.get_by_role("columnheader", name="J. A.")).to_be_visible()
    if scripts:
        check_page(page)


def test_one_file_for_each_member_becomes_one_poll(server, visit):
    page = visit(f"{server.url}/upload/")
    films = "Date,Name,Year,Letterboxd URI,Rating\n2026-01-01,Up,2009,x,4\n2026-01-02,{},1999,y,2"
    files = [
        csv_file(f"{who}.csv", films.format(film)) for who, film in [("Ana", "A"), ("Ben", "B")]
    ]
    page.get_by_label("A file").set_input_files(files)
    press(page, "Show the preview")
    expect(page.get_by_role("heading", name="2 members, 3 items")).to_be_visible()
    page.get_by_label("How many to pick").fill("1")
    press(page, "Create the poll and pick")
    expect(page.locator(".picks strong")).to_have_text("Up")
