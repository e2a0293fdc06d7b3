"use strict";

// Fills the table of packages. Only one page of rows is in the document, and data only ever becomes text nodes.
(() => {
  const PAGE_SIZE = 100;
  const MOST_USERS_IN_A_CELL = 2;
  const body = document.getElementById("rows");
  if (!body) return;

  const data = JSON.parse(document.getElementById("data").textContent);
  const gravity = Object.keys(data.verdicts);
  const [search, status, previous, next] = ["search", "status", "previous", "next"].map((id) =>
    document.getElementById(id),
  );
  const choices = [...document.querySelectorAll(".controls select")];
  const headings = [...document.querySelectorAll("th[data-key]")];
  const hasUsers = headings.some((heading) => heading.dataset.key === "users");

  const rows = data.rows.map(([name, version, ecosystem, scope, index, users, places, evidence, change]) => {
    const shared = data.cases[index];
    const text = `${name}@${version} ${ecosystem} ${shared.license} ${change}`.toLowerCase();
    return { ...shared, name, version, ecosystem, scope, users, places, evidence, change, text, isOpen: false };
  });

  const compare = (one, other) => (one < other ? -1 : one > other ? 1 : 0);
  const orders = {
    name: (a, b) => compare(a.name, b.name) || compare(a.version, b.version),
    license: (a, b) => compare(a.license, b.license),
    verdict: (a, b) => gravity.indexOf(a.verdict) - gravity.indexOf(b.verdict),
    scope: (a, b) => compare(a.scope, b.scope),
    users: (a, b) => a.users.length - b.users.length,
  };
  let matching = rows;
  let page = 0;

  function element(spec, ...children) {
    const [name, ...classes] = spec.split(".");
    const made = document.createElement(name);
    made.classList.add(...classes);
    made.append(...children);
    return made;
  }

  const number = (count) => count.toLocaleString("en-US");
  const badge = (verdict) => element(`span.badge.${verdict}`, data.verdicts[verdict]);
  const usersOf = (row) => row.users.map((index) => data.users[index]);

  function detailsOf(row) {
    const options = row.options.map(([verdict, text]) => element("p", badge(verdict), " ", text));
    const paragraphs = (texts) => texts.map((text) => element("p", text));
    const parts = {
      [options.length > 1 ? "Options" : "Verdict"]: [...options, ...paragraphs(row.remarks)],
      "How it comes in": paragraphs(row.places),
      "Used by": row.users.length > row.places.length ? paragraphs([usersOf(row).join(", ")]) : [],
      Evidence: paragraphs(row.evidence),
    };
    const entries = Object.entries(parts).filter(([, said]) => said.length);
    const list = element("dl", ...entries.flatMap(([label, said]) => [element("dt", label), element("dd", ...said)]));
    const cell = element("td", list);
    cell.colSpan = headings.length;
    return element("tr.details", cell);
  }

  function linesOf(row) {
    const toggle = element("button.toggle", row.name);
    toggle.type = "button";
    toggle.setAttribute("aria-expanded", row.isOpen);
    const name = element("th", toggle, " ", element("span.quiet", `${row.version} \u00b7 ${row.ecosystem}`));
    name.scope = "row";
    const verdict = element("td", badge(row.verdict), " ", element("small.quiet", row.change));
    const line = element("tr", name, element("td", row.license), verdict, element("td", row.scope));
    if (hasUsers) {
      const isFew = row.users.length <= MOST_USERS_IN_A_CELL;
      line.append(element("td", isFew ? usersOf(row).join(", ") : `${number(row.users.length)} ${data.unit}s`));
    }
    toggle.addEventListener("click", () => {
      row.isOpen = !row.isOpen;
      toggle.setAttribute("aria-expanded", row.isOpen);
      if (row.isOpen) line.after(detailsOf(row));
      else line.nextSibling.remove();
    });
    return row.isOpen ? [line, detailsOf(row)] : [line];
  }

  function draw(start = page * PAGE_SIZE, size = PAGE_SIZE) {
    const shown = matching.slice(start, start + size);
    const lines = document.createDocumentFragment();
    for (const row of shown) lines.append(...linesOf(row));
    body.replaceChildren(lines);
    const range = shown.length < matching.length ? `${number(start + 1)} to ${number(start + shown.length)} of ` : "";
    const total = `${number(matching.length)} ${matching.length === 1 ? "package" : "packages"}`;
    const narrowed = matching.length < rows.length ? `, filtered from ${number(rows.length)}` : "";
    status.textContent = range + total + narrowed;
    // Not `disabled`, which would drop the keyboard's focus on the last page.
    previous.setAttribute("aria-disabled", start === 0);
    next.setAttribute("aria-disabled", start + size >= matching.length);
    previous.hidden = next.hidden = matching.length <= PAGE_SIZE;
  }

  function narrow() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const tests = choices
      .filter((choice) => choice.value)
      .map(({ id, value }) => {
        const user = data.users.indexOf(value);
        return id === "user" ? (row) => row.users.includes(user) : (row) => row[id] === value;
      });
    matching = rows.filter((row) => words.every((word) => row.text.includes(word)) && tests.every((test) => test(row)));
    page = 0;
    draw();
  }

  function sortBy(heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    rows.sort((a, b) => sign * orders[heading.dataset.key](a, b) || orders.name(a, b));
    narrow();
  }

  function turn(button, step) {
    if (button.getAttribute("aria-disabled") === "true") return;
    page += step;
    draw();
    if (body.getBoundingClientRect().top < 0) search.scrollIntoView();
  }

  function follow(link) {
    search.value = "";
    for (const choice of choices) choice.value = link.dataset[choice.id] ?? "";
    narrow();
  }

  for (const control of [search, ...choices]) control.addEventListener("input", narrow);
  for (const heading of headings) heading.firstChild.addEventListener("click", () => sortBy(heading));
  for (const link of document.querySelectorAll("a.narrowing")) link.addEventListener("click", () => follow(link));
  previous.addEventListener("click", () => turn(previous, -1));
  next.addEventListener("click", () => turn(next, 1));

  // Paper has no next page to click, so it gets every matching row.
  window.addEventListener("beforeprint", () => {
    for (const folded of document.querySelectorAll("details")) folded.open = true;
    draw(0, matching.length);
  });
  window.addEventListener("afterprint", () => draw());

  sortBy(headings.find((heading) => heading.dataset.key === "verdict"));
})();
