"""A cohort's page, in Chromium. The steps run in this process, without Snakemake."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from browsing import assert_shows, press, save, shown_row, visit

from ecgtune.cohort.batch import summarize_batch
from ecgtune.cohort.folder import Folder
from ecgtune.cohort.joining import join_batches
from ecgtune.cohort.plan import plan, plan_page
from ecgtune.cohort.review import write_review
from ecgtune.cohort.run import settings_for
from ecgtune.cohort.sheet import read_entries

MARKUP = "</script><img src=x onerror=alert(1)>"
NAMES = [*(f"ecgs/synthetic{k}.csv" for k in range(4)), "ecgs/flat é&#.csv"]
OUT = Folder(Path("out"))


def run(listed=500):
    settings = settings_for("wavelet", None, None, [], None)
    plan(read_entries(Path("sheet.csv"), OUT.root), settings, OUT)
    plan_page({"listed": listed, "strips": 0}, OUT)
    for batch in OUT.batches:
        summarize_batch(OUT, batch)
    join_batches(OUT)
    write_review(OUT)
    return pd.read_csv("out/recordings.csv").set_index("recording")


@pytest.fixture(autouse=True)
def sheet(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("example", "ecgs")
    for path in Path("ecgs").glob("*.marks.csv"):
        path.unlink()
    Path(NAMES[-1]).write_text("time_s,II\n" + "".join(f"{k / 250},0\n" for k in range(999)))
    visits = ["-12h", "-12h", "-12h", "+2h", MARKUP]
    sheet = pd.DataFrame({"path": NAMES, "visit": visits, "note": ["", "", "", "-12h", ""]})
    sheet.to_csv("sheet.csv", index=False)
    for folder in ("corrections", "work/beats", "work/leads", "work/recordings"):
        (OUT.root / folder).mkdir(parents=True)
    # Drawing them would take longer than all the rest.
    monkeypatch.setattr("ecgtune.cohort.review._distributions", lambda table: "data:,")
    return sheet


def show_list(page):
    page.goto(Path("out/review.html").absolute().as_uri())


def listed(page):
    page.wait_for_selector("#recordings")
    return page.locator("#recordings a").all_text_contents()


def wait_for(page, name):
    page.wait_for_selector(f"#name:text-is('{name}')")


def test_the_list_is_filtered_sorted_and_searched(page):
    table = run(listed=2)
    assert table["visit"][:4].tolist() == ["-12h", "-12h", "-12h", "+2h"]
    show_list(page)
    assert listed(page)[0] == NAMES[-1] and len(listed(page)) == 2
    assert page.locator("#recordings td").nth(1).text_content() == MARKUP
    page.click("text=Show more")
    page.select_option("[name=reason]", "no beats were found")
    assert listed(page) == NAMES[-1:]
    page.select_option("[name=reason]", "")
    page.fill("[name=search]", "-12H")
    page.click("th >> text='QT'")
    assert table["qt_ms"][listed(page)].tolist() == sorted(table["qt_ms"][:4])
    page.select_option("[name=column]", label="visit")
    page.reload()
    assert page.text_content("#count") == "3 of 5 chosen, 0 done"


def test_a_queue_is_gone_through_and_saved_as_one_file(page, command):
    before = run()
    show_list(page)
    page.select_option("[name=reviewed]", "no")
    page.click("th >> text='Recording'")
    page.click("#recordings a")
    wait_for(page, NAMES[-1])
    press(page, "x")
    wait_for(page, NAMES[0])
    page.click("text=Fine as it is")
    wait_for(page, NAMES[1])
    press(page, "m ArrowUp Shift+ArrowLeft Shift+ArrowLeft >")
    wait_for(page, NAMES[2])
    visit(page)
    press(page, "<")
    wait_for(page, NAMES[1])
    assert (page.text_content("#place"), page.text_content("#done")) == ("3 of 5", "3 done")
    promised = shown_row(page)
    page.click("text='List'")
    assert listed(page) == NAMES[2:4]
    assert page.text_content("#cohort .waiting") == "3 recordings not saved"
    with page.expect_download() as download:
        page.click("#saveAll")
    download.value.save_as(OUT.corrections / download.value.suggested_filename)

    after = run()
    assert after["reviewed"].tolist() == [True, True, False, False, True]
    assert after["decision"][[NAMES[0], NAMES[-1]]].tolist() == ["accepted", "rejected"]
    assert after["qt_ms"][NAMES[1]] == promised["qt_ms"] == before["qt_ms"][NAMES[1]] - 20
    show_list(page)
    assert page.text_content("#count") == "5 of 5 chosen, 3 done"
    page.click(f"text={NAMES[1]}")
    wait_for(page, NAMES[1])
    assert_shows(page, after.loc[NAMES[1]])
    assert page.is_hidden("#offer") and page.text_content("#queue .waiting") == ""


def test_unsaved_work_outlasts_another_run_and_pages_follow_the_sheet(page, sheet):
    run()
    visit(page, next(OUT.editors.glob("*synthetic0*")))
    press(page, "v")
    sheet[:2].to_csv("sheet.csv", index=False)
    run()
    assert len(list(OUT.editors.iterdir())) == 2
    shutil.rmtree(OUT.editors)
    write_review(OUT)
    show_list(page)
    page.click(f"text={NAMES[1]}")
    wait_for(page, NAMES[1])
    saved = save(page, ".").query("review_status == 'changed'")
    assert saved[["recording", "beat_type"]].to_numpy().tolist() == [[NAMES[0], "V"]]
