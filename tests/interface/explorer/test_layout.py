"""What the page works out can also be seen."""

import math
from itertools import combinations

from playwright.sync_api import expect


def test_after_back_the_controls_match_the_answers(page):
    page.click("#tab-distribution")
    page.select_option("#distribution-n", "5")
    page.goto("about:blank")
    page.go_back()
    pairs = 2 ** (int(page.input_value("#distribution-n")) + 4)
    expect(page.locator("#distribution-summary")).to_contain_text(f"over {pairs} pairs")


def test_no_label_of_the_graph_hides_another(page):
    page.click("#tab-graph")
    page.fill("#first", "abcd" * 3)
    page.fill("#second", "dcba" * 3)
    centres = page.locator(".label").evaluate_all(
        "(all) => all.map((e) => [e.cx.baseVal.value, e.cy.baseVal.value])"
    )
    assert min(math.dist(p, q) for p, q in combinations(centres, 2)) > 19


def test_the_relief_fits_at_every_angle(page):
    page.click("#tab-edits")
    page.fill("#edits-x", "101")
    page.fill("#edits-y", "11100")
    inside = """(svg) => {
        const box = svg.getBBox(), frame = svg.viewBox.baseVal;
        const [right, below] = [frame.width - box.x - box.width, frame.height - box.y - box.height];
        return Math.min(box.x, box.y, right, below);
    }"""
    for turn, tilt in [(0, 10), (45, 90), (90, 75), (-135, 45), (100, 90), (180, 60)]:
        page.fill("#edits-turn", str(turn))
        page.fill("#edits-tilt", str(tilt))
        assert page.locator("#edits-relief svg").evaluate(inside) >= 0


def test_the_walk_and_its_caption_stay_in_view(page):
    page.fill("#first", "ab" * 12)
    page.fill("#second", "ba" * 12)
    page.click("#walk-step")
    expect(page.locator(".now")).to_be_in_viewport()
    expect(page.locator("#walk-caption")).to_be_in_viewport()


def test_a_broken_constraint_is_listed_among_thousands(page):
    page.click("#tab-ilp")
    page.fill("#first", "ab" * 8)
    page.fill("#second", "ba" * 8)
    page.get_by_label("x[15,0] = 0").click()
    page.get_by_label("x[14,15] = 0").click()
    page.click("#ilp-all")
    assert "in all" in page.text_content("#ilp-heading")
    assert page.text_content("#ilp-rows li") == "x[14,15] + x[15,0] ≤ 1"


def test_listing_more_moves_the_focus_to_the_first_new_row(page):
    page.click("#tab-distribution")
    page.select_option("#distribution-n", "8")
    page.select_option("#distribution-m", "8")
    page.press("#distribution-more", "Enter")
    expect(page.locator("#distribution-bars th").nth(200)).to_be_focused()


def test_an_invisible_symbol_gets_a_stand_in(page):
    page.fill("#first", "❤\ufe0f")
    page.fill("#second", "☀\ufe0f")
    assert page.text_content("#derivation-lcs label") == "‹FE0F›"
