import re

import pytest
from playwright.sync_api import expect

from fdr_explorer.ui.learn import LESSONS, texts

pytestmark = pytest.mark.served


def test_a_projector_shows_the_controls_each_exercise_and_the_picture_together(open_tab):
    tab = open_tab("learn", viewport={"width": 1024, "height": 768})
    for label, lesson in LESSONS.items():
        tab.sidebar.get_by_text(label).click()
        tab.sees(lesson.question)
        box = tab.main.locator(".st-key-exercise")
        for number in range(1, 1 + len(texts.exercises(lesson.text))):
            box.get_by_text(str(number), exact=True).click()
            tab.sees(f"Exercise {number}.")
            for part in (".st-key-lesson_controls", ".st-key-exercise", ".js-plotly-plot"):
                expect(tab.main.locator(part).first).to_be_in_viewport(ratio=0.99)
    box.get_by_role("button", name="Answer").click()
    expect(tab.page.get_by_test_id("stPopoverBody")).to_contain_text(texts.exercises(lesson.text)[-1].answer)


def test_a_link_with_a_lessons_old_number_opens_it_and_back_returns_to_it(open_tab):
    tab = open_tab("learn?lesson=7+Reading+a+histogram&shape_kind=U-shaped&draw=3")
    tab.sees("half of the effects are decreases")
    expect(tab.sidebar.get_by_role("radio", name="2 Reading a histogram")).to_be_checked()
    drawn = tab.drawn("lesson_histogram")
    tab.page.reload()
    tab.sees("half of the effects are decreases")
    assert tab.drawn("lesson_histogram") == drawn
    tab.main.get_by_role("button", name="Next:").click()
    tab.page.wait_for_url(re.compile(r"lesson=3\+Step"))
    tab.sees("How does a method decide")
    while "histogram" not in tab.page.url:
        tab.page.go_back()
        tab.settle()
    tab.sees("What should a histogram")
