"""The service through a real nginx, with TLS and a path prefix."""

import contextlib
import hashlib
import http.client
import io
import json
import re
import socket
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import quote, urlencode, urljoin, urlsplit

import pytest
from playwright.sync_api import expect

from rheoduct_api.app import create_routes
from rheoduct_client import Client, Refused, Unreachable
from rheoduct_jobs import limits
from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from tests.conftest import require
from tests.harness.browsing import headline, pictures_load, press, redrawn
from tests.harness.command import cli
from tests.harness.nginx import PREFIX, Nginx
from tests.harness.processes import free_port, until
from tests.harness.service import PROBE, Service

EXAMPLES = Path(__file__).parents[2] / "examples"
LINE = all_kinds()["pipeline"].example
DESIGN = "Plant 2//line ä?"
STRIPPING = {"proxy_pass http://rheoduct;": "proxy_pass http://rheoduct/;", "listen ": "merge_slashes off; listen "}


def new_proxy():
    require("nginx")
    require("openssl")
    return Nginx()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The service as seen through `proxy`. `direct` is the same on loopback."""
    proxy = new_proxy()
    with (
        Service(tmp_path_factory.mktemp("proxied"), RHEODUCT_PUBLIC_URL=proxy.url, **PROBE) as service,
        proxy.before(service.port),
    ):
        view = proxy.view_of(service)
        view.proxy, view.direct = proxy, service
        view.before_any_key = [
            view.get("/jobs").status,
            view.get("/jobs", {"Host": f"127.0.0.1:{service.port}"}).status,
            view.call("GET", "/").status,
            service.get("/jobs").status,
        ]
        view.headers = service.headers = service.make_key("ann", "admin")
        view.key = view.headers["Authorization"].split()[1]
        view.job = view.run("pipeline", LINE, design=DESIGN)
        yield view


def test_with_no_key_it_is_closed_through_the_proxy_and_says_so(site):
    assert site.before_any_key == [403, 403, 403, 200]
    assert f"There are no keys, so {site.url} is closed" in site.log
    assert f"rheoduct is at {site.url} " in site.log


class Addresses(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.fetched, self.posted = [], []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        asks = tag == "form" and ("method", "post") not in attributes
        for name, value in attributes:
            if name in ("href", "src", "hx-get", "data-url") or (asks and name == "action"):
                self.fetched.append(value)
            elif name in ("action", "formaction", "hx-post"):
                self.posted.append(value)


def test_every_page_and_all_that_it_names_lie_under_the_prefix(site, tmp_path):
    """A new page must be reachable from those here, or be added to the starts."""
    site.upload((EXAMPLES / "sauce.csv").read_bytes())
    for kind in ("rheology-fit", "network", "line-model"):
        site.run(kind, all_kinds()[kind].example)
    site.post(f"/jobs/{site.job['id']}/links")
    study = {"kind": "probe", "inputs": {}, "vary": {"act": ["well", "give-up"]}}
    site.finish(site.post("/studies", study).json["id"], "studies")
    held = {"gate": str(tmp_path / "gate")}
    open_study = site.post("/studies", {**study, "inputs": held}).json["id"]
    open_job = site.submit("probe", held)
    starts = ["/", "/sign-in", "/no-such-page", f"/jobs/{site.job['id']}/job.json"]
    starts.append(f"/compare?a={site.job['id']}&b={open_job}")

    routes = create_routes().url_map
    matcher, reached, seen = routes.bind(""), {}, set()
    waiting = [site.url + start for start in starts]

    def endpoint(address, method):
        assert address.startswith(site.url + "/"), f"{url} names {address}"
        return matcher.match(urlsplit(address).path.removeprefix(PREFIX), method)[0]

    try:
        while waiting:
            if (url := waiting.pop().partition("#")[0]) in seen:
                continue
            seen.add(url)
            reply = site.call("GET", url.removeprefix(site.url))
            assert reply.status == (404 if url.endswith("no-such-page") else 200), url
            if reply.headers.get_content_type() == "text/css":
                assert not re.search(r"""url\(["']?/""", reply.text), url
            if reply.headers.get_content_type() != "text/html":
                continue
            found = Addresses(reply.text)
            for action in found.posted:
                endpoint(urljoin(url, action), "POST")
            for address in (urljoin(url, link) for link in found.fetched if not link.startswith(("data:", "#"))):
                name = endpoint(address, "GET")
                others = reached.setdefault(name, set())
                if len(others) < 3 or not name.startswith(("jobs.", "evidence.")):  # Plots and sheets are slow to draw.
                    others.add(address)
                    waiting.append(address)
    finally:
        site.post(f"/jobs/{open_job}/cancel")
        site.post(f"/studies/{open_study}/cancel")
    pages = {rule.endpoint for rule in routes.iter_rules() if "_pages." in rule.endpoint and "GET" in rule.methods}
    assert pages - set(reached) <= {"sign_in_pages.sign_in", "job_pages.job_file"}


def test_no_template_script_or_page_writes_an_address_from_the_hosts_root():
    """This covers the branches that the crawl does not meet."""
    rooted = re.compile(
        r"""(href|src|action|hx-\w+)=["']/|(redirect|fetch|post_button)\(f?["'`]/"""
        r"|(\{\{|post_button\(|redirect\(|=) ?request\.(path|full_path|host_url)\b(?!\.startswith| ==)"
    )
    files = (Path(__file__).parents[2] / "services" / "rheoduct_api").rglob("*")
    sources = [path for path in files if path.suffix in (".html", ".js", ".py") and "vendor" not in path.parts]
    assert len(sources) > 40
    assert [(path.name, found[0]) for path in sources if (found := rooted.search(path.read_text()))] == []


@pytest.mark.parametrize("way", ["proxy", "loopback"])
def test_a_browser_signs_in_calculates_and_signs_out(site, chromium, way):
    origin = site.proxy.origin if way == "proxy" else site.direct.url
    root, faults = origin + PREFIX, []
    with chromium.new_context(ignore_https_errors=True) as context:
        page = context.new_page()
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", faults.append)
        page.goto((root if way == "proxy" else origin) + "/new/pipeline?units=si")
        page.on("request", lambda sent: sent.url.startswith((root + "/", "data:")) or faults.append(sent.url))
        page.get_by_label("Your key").fill(site.key)
        press(page, "Sign in")
        expect(page).to_have_url(root + "/new/pipeline?units=si")
        assert {(cookie["path"], cookie["secure"]) for cookie in context.cookies()} == {(PREFIX, way == "proxy")}
        redrawn(page, lambda: press(page, "Add fixed loss"))
        page.get_by_label("Loss coefficient K").last.fill("2")
        press(page, "Calculate")
        expect(headline(page)).to_be_visible()
        assert pictures_load(page)
        page.locator("#links summary").click()
        press(page, "Make a link")
        assert page.get_by_label("Copy the link now").input_value().startswith(site.url + "/api/v1/jobs/")
        with page.expect_download() as download:
            press(page, "Audit bundle")
        assert zipfile.is_zipfile(download.value.path())

        page.get_by_role("link", name="Fluids", exact=True).click()
        page.get_by_label("Rheometer file").set_input_files(EXAMPLES / "sauce.csv")
        press(page, "Read the file")
        expect(page.get_by_role("button", name="Fit this curve")).to_be_visible()
        assert pictures_load(page)

        page.get_by_role("link", name="API", exact=True).click()
        page.get_by_text("Answer if the API process is alive.").click()
        press(page, "Try it out")
        with page.expect_response(root + "/healthz") as answer:
            press(page, "Execute")
        assert answer.value.status == 200

        page.goto(root + "/")
        press(page, "Sign out")
        expect(page).to_have_url(root + "/sign-in")
        assert "rheoduct_signed_in" not in [cookie["name"] for cookie in context.cookies()]
    assert faults == []


def test_the_sign_in_leads_on_only_within_the_prefix(site):
    form = site.call("GET", "/sign-in")
    body = urlencode({"key": site.key, "csrf": re.search(r'name="csrf" value="(\w+)"', form.text)[1]}).encode()
    headers = {"Content-Type": "application/x-www-form-urlencoded", "Cookie": form.headers["Set-Cookie"].split(";")[0]}

    def led_to(wanted):
        return site.call("POST", "/sign-in?" + urlencode({"next": wanted}), body, headers).headers["Location"]

    assert led_to("/rheoduct/jobs?kind=pipeline") == "/rheoduct/jobs?kind=pipeline"
    for outside in ("/wiki", "/rheoduct2/", "/rheoduct/../wiki", "/rheoduct/%2E%2e/wiki", "//elsewhere.example", ""):
        assert led_to(outside) == "/rheoduct/"
    long_address = site.call("GET", "/jobs?design=" + "%2F" * 2500, None, {"Authorization": ""})
    assert (long_address.status, site.call("GET", "").headers["Location"]) == (303, "/rheoduct/")


def test_locations_links_and_the_document_give_the_public_address(site):
    elsewhere = {"Host": "elsewhere.example", "X-Forwarded-Host": "elsewhere.example", "X-Forwarded-Proto": "http"}
    for reply in (
        site.post("/jobs", {"kind": "probe", "inputs": {}}),
        site.post("/studies", {"kind": "probe", "inputs": {}, "vary": {"x": [1]}}),
        site.upload((EXAMPLES / "sauce.csv").read_bytes()),
    ):
        assert site.proxy.call("GET", reply.headers["Location"], None, site.headers).json["id"] == reply.json["id"]
    for way, headers in ((site, None), (site.direct, None), (site.direct, elsewhere)):
        link = way.post(f"/jobs/{site.job['id']}/links", None, headers).json["url"]
        assert link.startswith(f"{site.url}/api/v1/jobs/")
        answer = site.proxy.call("GET", link.removeprefix(site.proxy.origin) + "&value=pressure_drop")
        assert float(answer.text) == pytest.approx(site.job["result"]["values"]["pressure_drop"])
    assert site.call("GET", "/openapi.json").json["servers"] == [{"url": site.url}]
    slow = site.post("/evaluations", {"kind": "entrance-flow", "inputs": all_kinds()["entrance-flow"].example})
    assert "POST /rheoduct/api/v1/jobs" in str(slow.faults)
    assert json.loads(site.cli("openapi").stdout)["servers"] == [{"url": site.url}]
    assert site.get(f"/designs/{quote(DESIGN, safe='')}").json["name"] == DESIGN


def test_a_proxy_that_strips_the_prefix_gets_the_same_answers(site):
    with new_proxy().before(site.port, STRIPPING) as proxy:
        stripped = proxy.view_of(site.direct)
        for path in ("/docs", "/openapi.json", f"/api/v1/designs/{quote(DESIGN, safe='')}", "/static/site.css"):
            reply = stripped.call("GET", path)
            assert (reply.status, reply.body) == (200, site.call("GET", path).body)
        assert Addresses(stripped.call("GET", "/").text).fetched == Addresses(site.call("GET", "/").text).fetched
        reply = stripped.call("GET", "/jobs", None, {"Authorization": ""})
        assert reply.headers["Location"] == "/rheoduct/sign-in?next=/rheoduct/jobs"


def test_no_token_reaches_the_logs_of_nginx_even_when_the_service_is_down(site):
    link = site.post(f"/jobs/{site.job['id']}/links").json
    target = link["url"].removeprefix(site.proxy.origin)
    with new_proxy().before(free_port()) as before_nothing:
        for proxy, status in ((site.proxy, 200), (before_nothing, 502)):
            assert proxy.call("GET", target, None, {"Referer": link["url"]}).status == status
            proxy.call("GET", target.replace("?", "%3F"))
            proxy.call("GET", target.removeprefix(PREFIX))
            proxy.call("GET", f"{PREFIX}/healthz")
            until(lambda proxy=proxy: proxy.logs.count(f"{site.job['id']}/what-if") >= 3, what="the log")
            assert link["token"][-20:] not in proxy.logs + site.log
        assert "connect() failed" in before_nothing.logs, "other faults are still logged"


def test_a_body_at_each_limit_passes_and_the_service_itself_refuses_more(site, monkeypatch):
    def padded(size):
        return json.dumps({"kind": "network", "inputs": all_kinds()["network"].example}).encode().ljust(size)

    assert [site.post("/jobs", padded(limits.LARGE_BYTES + extra)).status for extra in (0, 1)] == [202, 413]
    monkeypatch.setenv("SSL_CERT_FILE", site.proxy.authority)
    largest = (EXAMPLES / "sauce.csv").read_bytes()
    largest += (b" " * 9999 + b"\n") * ((limits.FILE_BYTES - len(largest)) // 10_000)
    largest = largest.ljust(limits.FILE_BYTES)
    with Client(site.url, key=site.key, timeout=120) as client:
        stored = client.upload("sauce.csv", largest)
        assert stored["sha256"] == hashlib.sha256(largest).hexdigest()
        assert client.download(f"/flow-curves/{stored['id']}/file") == largest
        for extra, cause in ((1, "20"), (limits.BODY_BYTES, "The body may be at most"), (10**7, "A proxy in front")):
            with pytest.raises(Refused, match=cause):
                client.upload("sauce.csv", largest + b" " * extra)


def test_the_longest_poll_outlasts_the_proxy_and_a_waiting_one_wakes(site, tmp_path):
    job_id = site.submit("probe", {"gate": str(tmp_path / "gate")})
    reply = site.get(f"/jobs/{job_id}?wait={limits.WAIT_SECONDS}")
    assert (reply.status, reply.json["status"]) == (200, "running")
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(site.get, f"/jobs/{job_id}?wait={limits.WAIT_SECONDS}")
        (tmp_path / "gate").touch()
    assert waiting.result().json["status"] == "succeeded"


def test_a_stream_is_passed_on_as_it_comes_and_one_that_breaks_off_is_no_whole_file():
    """A stand-in for the service sends one row, and holds back the rest until that row has arrived."""
    arrived = threading.Event()

    def serve():
        with listener.accept()[0] as connection:
            chunked = b"HTTP/1.1" in connection.recv(65536)
            rest = b"Transfer-Encoding: chunked\r\n\r\n4\r\nrow\n\r\n" if chunked else b"\r\nrow\n"
            connection.sendall(b"HTTP/1.1 200 OK\r\n" + rest)
            arrived.wait(200)

    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        new_proxy().before(listener.getsockname()[1]) as proxy,
        proxy.connect() as connection,
    ):
        threading.Thread(target=serve, daemon=True).start()
        connection.request("GET", f"{PREFIX}/api/v1/studies/0/results.csv")
        response = connection.getresponse()
        assert response.read(4) == b"row\n"
        arrived.set()
        with pytest.raises(http.client.IncompleteRead):
            response.read()


def test_the_client_works_once_it_is_given_the_authority(site, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    with pytest.raises(Unreachable, match=r"not trusted.*SSL_CERT_FILE"):
        Client(site.url, key=site.key, patience=1e6).job(site.job["id"])
    monkeypatch.setenv("SSL_CERT_FILE", site.proxy.authority)
    with pytest.raises(Unreachable, match="mismatch"):
        Client(site.url.replace("localhost", "127.0.0.1"), key=site.key).job(site.job["id"])
    for mistyped in (site.proxy.origin, site.url.replace("https", "http")):
        with contextlib.closing(Client(mistyped)) as client, pytest.raises(Refused, match="Check the address"):
            client.job(site.job["id"])
    with Client(site.url + "/", key=site.key) as client:
        assert client.evaluate("pipeline", LINE).values == site.job["result"]["values"]
        assert client.what_if(site.job["id"], {"flow_rate": "20 L/s"})["values"]["flow_rate"] == pytest.approx(0.02)
        study = client.submit_study("pipeline", LINE, vary={"flow_rate": {"from": 0.01, "to": 0.02, "count": 2000}})
        client.wait_study(study.id)
        assert len(client.study_dataframe(study.id)) == 2000
        workbook = zipfile.ZipFile(io.BytesIO(client.download(f"/studies/{study.id}/results.xlsx")))
        assert workbook.read("xl/worksheets/sheet1.xml").count(b"</row>") > 2000


def test_the_command_works_once_it_is_given_the_authority(site, tmp_path):
    env = {"RHEODUCT_URL": site.url, "RHEODUCT_KEY": site.key}
    refused = cli(tmp_path, "jobs", env=env)
    assert (refused.returncode, "SSL_CERT_FILE" in refused.stderr, "Traceback" in refused.stderr) == (1, True, False)
    env["SSL_CERT_FILE"] = site.proxy.authority
    job = json.loads(cli(tmp_path, "run", EXAMPLES / "sludge-pump.yaml", "--json", env=env).stdout)
    assert site.get(f"/jobs/{job['id']}").json["status"] == "succeeded"
    assert cli(tmp_path, "export", job["id"], "-o", tmp_path / "bundle.zip", env=env).returncode == 0
    assert cli(tmp_path, "audit", "verify", "--bundle", tmp_path / "bundle.zip").returncode == 0
