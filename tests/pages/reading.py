"""Pages as a browser without scripts reads and answers them."""

from html.parser import HTMLParser

from tests.support.arena import Client
from tests.support.services import eventually


class Page(HTMLParser):
    def __init__(self, response):
        super().__init__()
        self.status, self.location = response.status_code, response.headers.get("location")
        self.headers, self.html = response.headers, response.text
        self.elements, self.forms, self.problems, self.rows = [], {}, {}, []
        self._words, self._open, self._fields = [], [], {}
        self.feed(self.html)
        self.text = " ".join(" ".join(self._words).split())

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.elements.append((tag, given))
        if tag == "form":
            self._fields = self.forms.setdefault(given["action"], {})
        elif tag == "tr" and self._inside("tbody") is not None:
            self.rows.append([])
        elif tag == "input" and "value" in given:
            if given["type"] not in ("checkbox", "radio") or "checked" in given:
                self._fields.setdefault(given["name"], []).append(given["value"])
        elif tag == "option" and "selected" in given:
            self._fields[self._inside("select")["name"]] = [given["value"]]
        self._open.append((tag, given))

    def handle_endtag(self, tag):
        while self._open and self._open.pop()[0] != tag:
            pass

    def handle_data(self, data):
        self._words.append(data)
        if area := self._inside("textarea"):
            self._fields[area["name"]] = [data.removeprefix("\n")]
        if (box := self._inside("div")) and box.get("class") == "problems":
            field = box["id"].removesuffix("-problems")
            self.problems[field] = (self.problems.get(field, "") + data).strip()
        if self._inside("tbody") is not None and data.strip():
            self.rows[-1].append(data.strip())
        if block := self._inside("pre"):
            block["text"] = block.get("text", "") + data

    def _inside(self, wanted):
        return next((given for tag, given in reversed(self._open) if tag == wanted), None)

    def code(self, element_id):
        return next(given["text"] for _, given in self.elements if given.get("id") == element_id)

    def links(self):
        addresses = (given.get("href") or given.get("src") for _, given in self.elements)
        return {address for address in addresses if address and address.startswith("/")}


class Reader(Client):
    """It keeps cookies, and sends its origin with every form."""

    def __init__(self, stack, key=None):
        super().__init__(stack.url)
        self.origin = stack.url
        if key:
            assert self.send_form("/sign-in", {"key": key}).status == 303

    def open(self, address):
        return Page(self.get(address))

    def send_form(self, address, fields=None, headers=None, **options):
        headers = {"Origin": self.origin} | (headers or {})
        return Page(self.post(address, data=fields, headers=headers, **options))

    def fill(self, address, changes=None, **options):
        """Open a form, change some of its fields and send it."""
        return self.send_form(
            address, self.open(address).forms[address] | (changes or {}), **options
        )

    def host(self, **changes):
        created = self.fill("/competitions/new", {"name": "A class"} | changes)
        assert created.status == 303, created.problems
        return created.location.removesuffix("/host")

    def join(self, competition, name):
        return self.send_form(f"{competition}/join", {"name": name}).code("token")

    def enter(self, competition, strategy, **fields):
        """The address of the new entry."""
        sent = self.send_form(f"{competition}/enter", {"way": "json", "json": strategy} | fields)
        assert sent.status == 303, sent.text
        newest = self.ok("GET", f"/v1{competition}/entries")["items"][-1]
        return f"{competition}/entries/{newest['id']}"

    def standings(self, competition):
        """The competition's page, once its leaderboard has caught up."""
        eventually(lambda: self.ok("GET", f"/v1{competition}/leaderboard")["up_to_date"])
        return self.open(competition)

    def results_page(self, tournament):
        self.results(tournament.rpartition("/")[2])
        return self.open(tournament)
