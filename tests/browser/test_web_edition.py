"""The web edition, built afresh and read in a browser."""

import functools
import http.server
import importlib.util
import re
import subprocess
import sys
import threading
from urllib.parse import unquote, urljoin, urlsplit

import nbformat
import pytest
from driving import ROOT, expect

import dryingbook

BUILD = [sys.executable, ROOT / "tools" / "build_web.py"]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
PHONE, DESK = {"width": 390, "height": 800}, {"width": 1280, "height": 900}
TOO_WIDE = """async () => {
    await window.MathJax?.startup.promise;
    const boxes = [document.documentElement, ...document.querySelectorAll('.math-wrapper')];
    return boxes.filter(box => box.scrollWidth > box.clientWidth + 1).length;
}"""
FAULTS = r"""async () => {
    await window.MathJax?.startup.promise;
    const article = document.querySelector('article'), faults = [];
    const all = query => [...article.querySelectorAll(query)];
    const tex = node => MathJax.startup.document.getMathItemsWithin(node.parentNode)[0]?.math;
    for (const formula of all('mjx-container')) {
        if (formula.querySelector('[data-mml-node=merror], [fill=red]'))
            faults.push(`bad TeX: ${tex(formula)}`);
        const beyond = formula.querySelector('svg').getBoundingClientRect().right
            - article.getBoundingClientRect().right;
        if (beyond > 1) faults.push(`${Math.round(beyond)} px too wide: ${tex(formula)}`);
    }
    for (const image of all('.cell_output img')) {
        await image.decode().catch(() => faults.push(`no picture: ${image.src}`));
        if (image.alt.split(' ').length < 8) faults.push(`no alt text: ${image.src}`);
    }
    all('mjx-container, pre, code, style, script').forEach(node => node.remove());
    const raw = article.textContent.match(/.{0,30}(\\[a-zA-Z(\[]|\$\S.*\$|\$\$|[_^]\{).{0,30}/g);
    return [...faults, ...(raw ?? []).map(text => `raw TeX: ${text}`)];
}"""


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def folder(browser, need, tmp_path_factory):
    need(importlib.util.find_spec("myst_nb"), "the extra `web` is not installed")
    built = tmp_path_factory.mktemp("web")
    done = subprocess.run([*BUILD, built], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return built


@pytest.fixture(scope="module")
def site(folder):
    handler = functools.partial(Quiet, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_every_page_is_typeset_within_its_column_and_no_link_is_broken(folder, site, page):
    names = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.html"))
    assert {f"notebooks/{path.stem}.html" for path in NOTEBOOKS} < set(names)
    faults, anchors, links = [], {}, {}
    page.on("response", lambda reply: reply.status < 400 or faults.append(f"lost: {reply.url}"))
    page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
    for name in names:
        page.set_viewport_size(PHONE)
        page.goto(urljoin(site, name))
        if count := page.evaluate(TOO_WIDE):
            faults.append(f"{name}: on a phone, {count} of the page and its formulas overflow")
        page.set_viewport_size(DESK)
        anchors[name] = page.evaluate("[...document.querySelectorAll('[id]')].map(n => n.id)")
        links |= dict.fromkeys(page.evaluate("[...document.links].map(a => a.href)"), name)
        faults += [f"{name}: {fault}" for fault in page.evaluate(FAULTS)]
    for link, name in links.items():
        if link.startswith(site):
            address = urlsplit(link)
            target, anchor = unquote(address.path[1:]), unquote(address.fragment)
            if not (folder / target).is_file() or anchor not in ["", *anchors.get(target, [])]:
                faults.append(f"{name}: broken link {link}")
    assert not faults, "\n".join(faults)


def test_planted_faults_are_found(site, page):
    page.goto(urljoin(site, "notebooks/00-start.html"))
    planted = [r"\[" + "x+" * 60 + r"y\]", r"\(\nonsense\)", r"$\frac{a}{b}$"]
    page.evaluate(
        """async texts => {
            await MathJax.startup.promise;
            const article = document.querySelector('article');
            const boxed = text => `<div class="math math-wrapper">${text}</div>`;
            article.innerHTML = texts.map(boxed).join('');
            await MathJax.typesetPromise();
        }""",
        planted,
    )
    assert page.evaluate(TOO_WIDE) == 1
    kinds = [fault.partition(":")[0].split()[-2:] for fault in page.evaluate(FAULTS)]
    assert kinds == [["too", "wide"], ["bad", "TeX"], ["raw", "TeX"]]


def test_each_picture_of_each_notebook_is_on_its_page(folder):
    for path in NOTEBOOKS:
        outputs = [o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", [])]
        pictures = sum("image/png" in output.get("data", {}) for output in outputs)
        html = (folder / "notebooks" / f"{path.stem}.html").read_text("utf-8")
        assert html.count('src="../_images/') == pictures, path.name


def test_a_solution_unfolds_and_the_notebook_downloads(site, page):
    page.goto(urljoin(site, "notebooks/03-falling-rate.html"))
    parts = [page.get_by_text(text).first for text in ("# Solution 3.1", re.compile("^Correct"))]
    for part in parts:
        expect(part).to_be_hidden()
    page.get_by_text("Show the solution").first.click()
    for part in parts:
        expect(part).to_be_visible()
    with page.expect_download() as download:
        page.get_by_text("Download this notebook").click()
    original = ROOT / "notebooks" / download.value.suggested_filename
    assert download.value.path().read_bytes() == original.read_bytes()


def test_search_finds_a_chapter(site, page):
    page.goto(site)
    page.get_by_placeholder("Search").fill("logarithmic mean")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results a[href*='03-falling-rate']").first).to_be_visible()


def test_the_reference_has_each_public_name(folder):
    html = (folder / "api.html").read_text("utf-8")
    assert [name for name in dryingbook.__all__ if f'id="dryingbook.{name}"' not in html] == []


def test_a_folder_of_other_files_is_refused(folder, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    done = subprocess.run([*BUILD, tmp_path], capture_output=True, text=True)
    assert "Name an empty or new folder" in done.stderr
    assert (tmp_path / "index.html").read_text() == "mine"
