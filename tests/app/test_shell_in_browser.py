"""What all the views share: the work that is kept, and failures."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from levtool.app.opening import opening_on
from levtool.app.server import create_app

KEEP = """async () => {
    const { keep } = await import("./js/lib/kept.js");
    const many = Array.from({ length: 700 }, (_, index) => String(index).repeat(4000));
    keep("trial", { large: "x".repeat(8_000_000), many });
    await (await import("./js/lib/large.js")).storedText("");
}"""
KEPT = """async () => {
    const value = await (await import("./js/lib/kept.js")).kept("trial");
    return value && [value.large.length, value.many.length];
}"""
STORED = """() => new Promise((resolve) => {
    indexedDB.open("levtool").onsuccess = ({ target }) => {
        const count = target.result.transaction("texts").objectStore("texts").count();
        count.onsuccess = () => resolve(count.result);
    };
})"""
PROBLEM = 'import("./js/problem.js")'


def wait_for_a_view(page):
    page.locator("main > section:not([hidden])").wait_for(state="attached")


def test_large_files_outlast_a_reload_in_their_own_tab_until_it_starts_again(page):
    page.evaluate(KEEP)
    page.reload()
    assert page.evaluate(KEPT) == [8_000_000, 700]
    other = page.context.new_page()
    other.goto("/")
    assert other.evaluate(KEPT) is None

    page.on("dialog", lambda dialog: dialog.accept())
    with page.expect_event("load"):
        page.get_by_role("button", name="Start again").click()
    assert page.evaluate(KEPT) is None
    assert page.evaluate(STORED) == 0


def test_kept_work_does_not_hide_another_file_on_the_same_port(new_page, served):
    page = new_page()
    with served(create_app()) as address:
        page.goto(f"{address}#grade")
        wait_for_a_view(page)
        page.evaluate(f"async () => (await {PROBLEM}).changeProblem({{ stages: ['pfr:0.3'] }})")
        page.reload()
        wait_for_a_view(page)
        assert page.evaluate(f"async () => (await {PROBLEM}).problem().stages") == ["pfr:0.3"]
    with served(create_app(opening_on("butane.csv")), urlsplit(address).port):
        page.reload()
        wait_for_a_view(page)
        assert page.evaluate(f"async () => (await {PROBLEM}).problem().source") == "butane.csv"


def test_failures_are_said_and_a_stray_file_is_ignored(new_page):
    page = new_page()
    page.add_init_script("Object.defineProperty(window, 'sessionStorage', { get() { throw new Error(); } })")
    page.route("**/api/start", lambda route: route.abort(), times=1)
    page.goto("/")
    expect(page.locator("#trouble")).to_contain_text("The server does not answer")
    page.reload()
    wait_for_a_view(page)
    expect(page.locator("#trouble")).to_contain_text("cannot keep")
    assert page.evaluate("""() => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["X"], "rates.csv"));
        const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
        return !document.querySelector("footer").dispatchEvent(drop);
    }""")
