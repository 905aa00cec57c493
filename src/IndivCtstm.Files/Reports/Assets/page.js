// Draws the chosen group's charts into their places, with buttons to save each.
"use strict";

function download(file, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function drawing(svg, title) {
  const name = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 100);
  const frame = d3.create("div").attr("class", "drawing"), buttons = frame.append("div").attr("class", "save");
  for (const [kind, file] of [["svg", svgFile], ["png", pngFile]]) {
    buttons.append("button").attr("title", `Save this chart as ${kind.toUpperCase()}`).text(kind.toUpperCase())
      .on("click", async () => download(await file(svg), `${name}.${kind}`));
  }
  d3.select(svg).attr("role", "img").attr("aria-label", title);
  frame.node().append(svg);
  return frame.node();
}

function show(position) {
  const chosen = data.groups[position];
  const group = { ...chosen, strategies: chosen.strategies.map((strategy, k) => ({ ...strategy, ...data.strategies[k] })) };
  document.querySelectorAll("[data-group]").forEach(part => part.hidden = +part.dataset.group !== position);
  for (const figure of document.querySelectorAll("figure")) {
    const heading = figure.querySelector("h3"), place = figure.querySelector(".chart"), chart = figure.dataset.chart;
    heading.dataset.title ??= heading.textContent;
    heading.textContent = heading.dataset.title + (data.groups.length > 1 && chart !== "diagram" ? `: ${group.name}` : "");
    try {
      place.replaceChildren(...[charts[chart](group)].flat().map((one, k) =>
        typeof one === "string" ? d3.create("p").text(one).node() : drawing(one, heading.textContent + (k ? ` ${k + 1}` : ""))));
    } catch (error) {
      // Another group's chart must not stay under this group's title, and the other charts can still be drawn.
      place.textContent = "This chart could not be drawn.";
      console.error(error);
    }
  }
}

document.getElementById("group")?.addEventListener("change", event => show(event.target.selectedIndex));
show(0);
