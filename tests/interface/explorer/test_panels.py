"""The page as a user meets it."""

import pytest
from playwright.sync_api import expect

import seqopt
from seqopt.analysis.puzzles import puzzles
from seqopt.explorer.page import explorer_page

MARKUP = "<b id=z>&lt;'\"</script>"


def type_pair(page, a, b):
    page.fill("#first", a)
    page.fill("#second", b)


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def tab_to(page, selector):
    for _ in range(40):
        press(page, "Tab")
        if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"Tab does not reach {selector}")


def test_derivation_animates_the_chosen_placement(page):
    page.clock.install()
    page.clock.pause_at(4e9)
    type_pair(page, "abbab", "babab")
    assert texts(page, "#derivation-lcs label") == list(seqopt.all_lcs(["abbab", "babab"]))
    assert page.text_content("#first-count") == "2 placements in the first string"
    page.locator("#first-placements input").last.check()
    walked = page.locator("#derivation-table .walked")
    assert walked.count() == 1
    page.clock.run_for(600)
    assert walked.count() == 2
    page.click("#walk-play")
    page.clock.run_for(5000)
    assert walked.count() == 2
    page.click("#walk-play")
    page.clock.run_for(5000)
    assert page.text_content("#walk-caption").endswith("Taken: abab")
    assert texts(page, "#derivation-table tr:has(.take) th") == list("abab")
    assert page.locator("#derivation-table tr").nth(3).locator(".take").count() == 0


def test_the_last_of_millions_of_placements_can_be_reached(page):
    type_pair(page, "a" * 24, "a" * 12)
    assert page.text_content("#first-count").startswith("2,704,156 placements")
    page.fill("#first-placements [type=number]", "999999")
    last = page.locator("#first-placements bdo").last
    assert last.inner_html() == "a" * 12 + "<mark>a</mark>" * 12


def test_graph_shows_what_solve_finds(page):
    page.click("#tab-graph")
    page.select_option("#graph-measure", "sum")
    best = seqopt.solve(seqopt.DiverseLCS(["ABABCDDEE", "ABCBAEEDD"], k=3, measure="sum"))
    assert page.text_content("#graph-diversity") == f"Sum of distances {best.objective}: optimal."
    assert page.locator("#graph-picture [class*=path-]").count() == 3 * 5
    type_pair(page, "abc", "abc")
    assert page.text_content("#graph-diversity") == "Infeasible: fewer than 3 LCSs."


def test_ilp_tells_broken_feasible_and_optimal_apart(page):
    page.click("#tab-ilp")
    type_pair(page, "ABAC", "BACA")
    assert page.text_content("#ilp-size").startswith("6 variables and 13 constraints")
    page.get_by_label("x[0,3] = 0").click()
    assert page.text_content("#ilp-state") == "Objective 1: feasible, and the optimum is 3."
    assert page.locator("#ilp-grid .conflict").count() == 5
    page.get_by_label("x[1,0] = 0").click()
    assert texts(page, "#ilp-rows .broken") == ["x[0,3] + x[1,0] ≤ 1"]
    assert "infeasible" in page.text_content("#ilp-state")
    page.click("#ilp-optimum")
    assert page.text_content("#ilp-state") == "Objective 3: optimal."


def test_each_edit_lands_on_its_cell_flat_and_in_relief(page):
    page.click("#tab-edits")
    page.fill("#edits-x", "0111")
    page.fill("#edits-y", "01001")
    strings = [[f"{k:0{n}b}" for k in range(2**n)] for n in (4, 5)]
    assert texts(page, "#edits-flat td") == list(map(str, seqopt.lcs_matrix(*strings).flat))
    for operation, fields, x, y in [
        ("substitution", {"position": "2"}, "0111", "01101"),
        ("permutation", {"order": "1, 4, 0, 2, 3"}, "0111", "11000"),
        ("slicing", {"prefix": "10", "suffix": "0"}, "1010", "10000"),
        ("complement", {}, "1000", "10110"),
        ("reversal", {}, "1110", "10010"),
    ]:
        page.select_option("#edits-operation", operation)
        for name, value in fields.items():
            page.fill(f"#edits-{name}", value)
        graph = seqopt.all_lcs([x, y])
        assert texts(page, "#edits-after td") == [x, y, str(graph.length), " ".join(graph)]
        assert "after" in page.locator("#edits-flat td").nth(int(x + y, 2)).get_attribute("class")
        assert page.locator(f"#edits-relief .after[data-x='{x}'][data-y='{y}']").count() == 1
    page.select_option("#edits-operation", "slicing")
    page.fill("#edits-prefix", "111")
    assert page.text_content("#edits-error") == "The common prefix of x and y has only 2 bits."
    page.fill("#edits-x", "012")
    assert "0 and 1" in page.text_content("#edits-error")


def test_the_relief_turns_when_dragged_and_chooses_when_clicked(page):
    page.click("#tab-edits")
    page.locator("#edits-relief [data-x='111'][data-y='1111'] .top").click()
    assert texts(page, "#edits-before td")[:3] == ["111", "1111", "3"]
    before = page.inner_html("#edits-relief")
    page.mouse.down()
    page.mouse.move(100, 300)
    page.mouse.up()
    assert page.inner_html("#edits-relief") != before
    assert texts(page, "#edits-before td")[:2] == ["111", "1111"]


def test_every_puzzle_accepts_its_proved_answer(page):
    page.click("#tab-puzzles")
    for level, puzzle in enumerate(puzzles()):
        page.select_option("#puzzle-level", str(level))
        page.dispatch_event("#puzzle-answer", "click")
        assert page.text_content("#puzzle-state").startswith("Optimal")
        assert page.locator("#puzzle-board [class*=length]").count() == len(puzzle.goal)


def test_puzzle_verdicts_by_keyboard(page):
    def check():
        page.focus("#puzzle-check")
        press(page, "Enter")
        tab_to(page, "#puzzle-board td")
        return page.text_content("#puzzle-state")

    press(page, "Tab", "End", "ArrowLeft", "ArrowLeft")
    tab_to(page, "#puzzle-board td")
    press(page, "Space")
    assert check() == "Not yet: 2 of the goal missing, 0 outside it."
    press(page, "ArrowRight", "Enter", "ArrowDown", "Enter")
    assert check() == "Correct with 3 cells, but fewer will do."
    press(page, "Enter")
    assert check() == "Optimal: 2 cells, and no fewer will do."
    assert "★" in texts(page, "#puzzle-level option")[0]


def test_builder_explains_a_cell_by_keyboard(page):
    press(page, "Tab", *["ArrowRight"] * 4)
    tab_to(page, "#builder-board td")
    press(page, "ArrowRight", "Enter", *["ArrowDown"] * 7, "End", "ArrowLeft")
    assert page.text_content("#builder-state") == "1 cell picked, 4 of 128 known."
    why = "L(111, 1110) = 3, from L(000, 0001) by Complement."
    assert page.text_content("#builder-board-why") == why
    tab_to(page, "#rule-complement")
    press(page, "Space")
    assert page.text_content("#builder-state") == "1 cell picked, 2 of 128 known."


def test_tab_reaches_every_control_of_every_panel(page):
    controls = """[...document.querySelectorAll("main :is(button, select, input, [tabindex='0'])")]
        .filter((e) => e.checkVisibility() && !e.disabled && (e.type != "radio" || e.checked))"""
    for _ in range(8):
        page.focus("[aria-selected=true]")
        press(page, "ArrowRight")
        for number in range(page.evaluate(f"{controls}.length")):
            press(page, "Tab")
            assert page.evaluate(f"{controls}.indexOf(document.activeElement)") == number
    expect(page.locator("#panel-derivation")).to_be_visible()


def test_distribution_sorts_and_filters(page):
    def bars():
        return texts(page, "#distribution-bars th")

    page.click("#tab-distribution")
    counts = seqopt.lcs_distribution(3, 4)
    assert texts(page, "#distribution-bars td:nth-child(2)") == list(map(str, counts.values()))
    page.uncheck("#distribution-length-0")
    del counts[""]
    page.select_option("#distribution-order", "name")
    assert bars() == sorted(counts)
    page.select_option("#distribution-order", "common")
    assert bars() == sorted(counts, key=counts.get, reverse=True)
    page.check("#distribution-classes")
    assert bars() == ["00", "01", "0", "000", "001", "010"]
    page.fill("#distribution-part", "01")
    assert bars() == ["01", "001", "010"]
    page.select_option("#distribution-size", "15")
    page.select_option("#distribution-m", "10")
    assert "too much" in page.text_content("#distribution-error")


def test_the_counterexample_to_property_13_is_shown(page):
    page.click("#tab-properties")
    assert "abcdef and badcfe have 8 LCSs" in page.text_content("#panel-properties")
    page.get_by_label("Derive abcdef and badcfe").click()
    expect(page.locator("#derivation-summary")).to_be_visible()
    assert page.text_content("#derivation-summary") == "8 LCSs of length 3."
    page.go_back()
    expect(page.locator("#panel-properties")).to_be_visible()


def test_text_stays_text_whether_typed_or_passed_in(page, tmp_path):
    type_pair(page, MARKUP, MARKUP)
    typed = texts(page, "#derivation-lcs label")
    (tmp_path / "own.html").write_text(explorer_page([MARKUP, MARKUP]), encoding="utf-8")
    page.goto((tmp_path / "own.html").as_uri())
    assert typed == texts(page, "#derivation-lcs label") == [MARKUP.replace(" ", "␣")]
    page.click("#tab-graph")
    page.click("#tab-ilp")
    assert "".join(texts(page, "#graph-picture text")) == typed[0]
    assert page.locator("#z").count() == 0


def test_empty_decomposed_and_overlong_strings(page):
    for tab, answer, said in [
        ("derivation", "derivation-summary", "of length {}"),
        ("graph", "graph-summary", "of length {}"),
        ("ilp", "ilp-size", "{} variables"),
    ]:
        page.click(f"#tab-{tab}")
        for a, b, length in [("", "", 0), ("a", "", 0), ("e\u0301😀", "é😁😀", 2)]:
            type_pair(page, a, b)
            assert said.format(length) in page.text_content(f"#{answer}")
        page.fill("#first", "a" * 25)
        assert "25 symbols" in page.text_content("#pair-error")
        expect(page.locator(f"#{answer}")).to_be_hidden()
