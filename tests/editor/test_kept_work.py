"""No work is lost, or changed by surprise."""

import numpy as np
import pandas as pd
from browsing import ON_PAPER, ONE, automatic, drag, point, press, save, shown, visit

import ecgtune
from ecgtune.io.write import marks_of


def reviewed(page):
    return int(page.text_content("#progress").split()[2])


def test_a_drag_of_the_paper_moves_only_a_mark_that_was_clicked(review, page):
    review()
    before = automatic()
    for sample in before.loc[[0, 3], ["p_on", "r_peak", "t_off"]].to_numpy().ravel():
        drag(page, sample, sample + 30, ON_PAPER)
    assert reviewed(page) == 0
    end = before["t_off"][3]
    page.mouse.click(*point(page, end))
    page.mouse.down()
    page.mouse.move(*point(page, end + 30))
    assert reviewed(page) == 1
    press(page, "Escape")
    page.mouse.up()
    assert reviewed(page) == 0
    page.mouse.click(*point(page, end))
    drag(page, end, end + 30, ON_PAPER)
    assert abs(save(page)["t_off"][3] - end - 30) <= 2


def test_keys_leave_a_beat_alone_that_is_off_the_screen(review, page):
    review()
    press(page, "ArrowUp + + + PageDown PageDown Delete v t Enter ArrowRight")
    assert "out of sight" in page.text_content("#message")
    assert page.is_disabled("[data-command=undo]")
    press(page, ". Enter")
    (time_s,) = save(page).query("review_status != 'automatic'")["time_s"]
    assert time_s > 4


def test_adding_and_removing_a_beat_leaves_its_neighbour_whole(review, page):
    review()
    before = automatic()

    def add_beat():
        press(page, "b")
        page.mouse.click(*point(page, before["t_peak"][3]))

    add_beat()
    assert np.isnan(save(page)["t_off"][3])
    press(page, "Delete")
    saved = save(page, name="later.marks.csv")
    np.testing.assert_array_equal(
        marks_of(saved.query("review_status == 'automatic'")), marks_of(before)
    )
    press(page, "Shift+c")
    add_beat()
    assert "a reviewed wave" in page.text_content("#message") and reviewed(page) == 11


def test_unsaved_work_survives_and_leaving_warns(review, page):
    review()
    dialogs = []
    page.on("dialog", lambda dialog: dialogs.append(dialog.type))
    end = automatic()["t_off"][0]
    drag(page, end, end + 30)
    qt = shown(page, "QT")
    visit(page)
    press(page, "Control+z")
    assert (dialogs, shown(page, "QT")) == (["beforeunload"], qt)
    assert page.text_content("#unsaved") == "Not saved"
    review(ONE, "--params", "table2")
    press(page, "Control+z")
    assert (shown(page, "QT"), reviewed(page)) == (qt, 1)
    save(page, ".")
    dialogs.clear()
    visit(page)
    assert (dialogs, shown(page, "QT"), page.text_content("#unsaved")) == ([], qt, "")
    page.click("text=Discard changes")
    assert reviewed(page) == 0
    press(page, "Control+z")
    assert shown(page, "QT") == qt


def test_two_tabs_add_to_the_same_work(review, page):
    review()
    other = visit(page.context.new_page(), "a.html")
    press(page, "Enter")
    other.wait_for_selector("text=1 reviewed")
    press(other, ". . v")
    page.wait_for_selector("text=2 reviewed")
    press(page, "Control+z Enter")
    statuses = save(page)["review_status"][:4].tolist()
    assert statuses == ["confirmed", "confirmed", "changed", "automatic"]


def test_a_newer_page_is_shown_as_it_is_and_older_work_is_offered(review, page):
    review()
    press(page, "v")
    colleagues = automatic().iloc[4:6].drop(columns="confidence")
    colleagues.to_csv("theirs.csv", index=False)
    for answer, count in (("Bring it back", 3), ("Discard it", 2)):
        review(ONE, "--marks", "theirs.csv")
        if answer == "Discard it":
            assert reviewed(page) == 3
            save(page, ".")
            review(ONE, "--marks", "theirs.csv")
        assert reviewed(page) == 2
        page.click(f"text={answer}")
        visit(page)
        assert reviewed(page) == count and page.is_hidden("#offer")


def test_a_beat_that_is_undone_after_a_save_is_taken_back(review, page):
    review()
    press(page, "Enter v")
    first = save(page)
    press(page, "Control+z")
    both = pd.concat([first, save(page)])
    both.to_csv("both.csv", index=False)
    fused = ecgtune.analyze(ONE, method="wavelet", marks="both.csv").fused
    assert fused["review_status"][:2].tolist() == ["confirmed", "automatic"]
    assert fused["beat_type"][1] == "N"


def test_work_goes_on_when_the_browsers_storage_is_full(review, page):
    review()
    page.evaluate("Storage.prototype.setItem = () => { throw new Error('full'); }; null")
    press(page, "Enter")
    assert "keeps no copy" in page.text_content("#unsaved")
    assert save(page)["review_status"][0] == "confirmed"
