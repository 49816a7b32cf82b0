"""The page in Chromium, against the result's own tree and policy."""

import pytest

import paveplan


@pytest.fixture
def page(browser, arterial, tmp_path):
    page, errors = browser.new_page(viewport={"width": 390, "height": 800}), []
    page.on("pageerror", errors.append)
    page.goto(paveplan.write_outputs(arterial, tmp_path)["section.html"].as_uri())
    yield page
    page.close()
    assert errors == []


def test_choosing_a_job_shows_what_follows_it(page, arterial):
    tree = arterial.tree
    other = page.locator('#stage-0 button[aria-expanded="false"]').first
    node = int(other.get_attribute("aria-controls").removeprefix("stage-"))
    (job,) = (tree.nodes[parent] for parent in tree.predecessors(node))
    other.click()
    heading = page.locator(".stage:visible h3").nth(1).inner_text()
    assert f"from {tree.nodes[node]['year']}" in heading
    assert f"{job['year']}'s {job['treatment'].replace('_', ' ')}" in heading
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_chart_shows_the_policy(page, arterial):
    cells = page.locator(".policy").first.locator('td[title^="20"]')
    jobs = arterial.policy.filter(repairs=0).drop_nulls("treatment")
    assert set(cells.evaluate_all("cells => cells.map(cell => cell.title)")) == {
        f"{year}, found at {condition:g}: {name.replace('_', ' ')}"
        for year, condition, name in jobs["year", "condition", "treatment"].iter_rows()
    }
