// The account of the run, at the top of the page.

function showSummary() {
  byId("about").textContent = report.about;
  byId("totals").append(...report.totals.map(([label, count]) =>
    element("div", {}, element("dt", {}, label), element("dd", {}, formatCount(count))),
  ));
  byId("tallies").append(...report.tallies.map(([title, rows]) =>
    element("section", {},
      element("h2", {}, title),
      element("ul", { tabindex: 0, "aria-label": title }, rows.map(([name, count]) =>
        element("li", {}, name, element("span", { class: "number" }, formatCount(count))),
      )),
    ),
  ));
  byId("account").hidden = !report.tallies.length;
}

showSummary();
