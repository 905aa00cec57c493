// The state diagram, laid out by dagre.
"use strict";

function wrap(name, width) {
  const lines = [];
  for (const word of name.split(" ")) {
    if (lines.length && (lines.length === 3 || measure(`${lines.at(-1)} ${word}`) <= width)) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines.map(line => fit(line, 1.6 * width));
}

// In a large model, arrows from every state to a dead one would hide the rest. Such a state stands apart, with a note.
function standsApart(k) {
  const living = data.states.filter(state => !state.isDead);
  return data.states[k].isDead && living.length > 5 && living.every(state => state.to.includes(k));
}

function layOut(direction) {
  const graph = new dagre.graphlib.Graph().setGraph({ rankdir: direction, nodesep: 34, edgesep: 22, ranksep: direction === "LR" ? 56 : 40, marginx: 8, marginy: 22 });
  data.states.forEach((state, k) => {
    const lines = wrap(state.name, 110), width = Math.max(d3.max(lines, line => measure(line)) + 28, 84);
    if (!standsApart(k)) graph.setNode(`s${k}`, { state, lines, width, height: 24 + 16 * lines.length, loops: state.to.includes(k) });
  });
  data.states.forEach((state, k) => state.to.filter(to => to !== k && !standsApart(to)).forEach(to => {
    // A move and its reverse share one line with two heads.
    const both = data.states[to].to.includes(k), fatal = data.states[to].isDead;
    if (!both || k < to) graph.setEdge(`s${k}`, `s${to}`, { both, fatal, weight: fatal ? 1 : 4 });
  }));
  dagre.layout(graph);
  return graph;
}

function arrowHead(canvas, [x0, y0], [x, y], colour) {
  canvas.append("path").attr("d", "M0,0L-10,-4.2L-10,4.2Z").attr("fill", colour)
    .attr("transform", `translate(${x},${y}) rotate(${Math.atan2(y - y0, x - x0) * 180 / Math.PI})`);
}

function arrow(canvas, points, { both, fatal }) {
  const colour = fatal ? "#8d96a3" : INK;
  canvas.append("path").attr("d", d3.line().curve(d3.curveBasis)(points)).attr("fill", "none").attr("stroke", colour).attr("stroke-width", 1.3);
  arrowHead(canvas, points.at(-2), points.at(-1), colour);
  if (both) arrowHead(canvas, points[1], points[0], colour);
}

function box(canvas, { state, lines, x, y, width, height, loops }) {
  const right = x + width / 2, top = y - height / 2;
  if (loops) arrow(canvas, [[right - 36, top], [right - 40, top - 22], [right - 10, top - 22], [right - 14, top]], {});
  canvas.append("rect").attr("x", x - width / 2).attr("y", top).attr("width", width).attr("height", height).attr("rx", 9)
    .attr("fill", state.isDead ? "#e8eaed" : "#e3f0f9").attr("stroke", state.isDead ? "#8d96a3" : COLOURS[0]).attr("stroke-width", state.isStart ? 3 : 1.2);
  lines.forEach((line, k) => canvas.append("text").attr("x", x).attr("y", y + 4.5 + 16 * (k - (lines.length - 1) / 2)).text(line));
}

function diagram() {
  const size = graph => Math.min(1.15, WIDTH / graph.graph().width, 820 / graph.graph().height);
  const across = layOut("LR"), graph = size(across) >= 0.9 ? across : d3.greatest([across, layOut("TB")], size);
  const { width, height } = graph.graph(), scale = size(graph), apart = data.states.filter((_, k) => standsApart(k));
  const svg = d3.create("svg").attr("width", WIDTH).attr("height", height * scale + 54 * apart.length);
  const canvas = svg.append("g").attr("transform", `translate(${(WIDTH - width * scale) / 2},0) scale(${scale})`);
  graph.edges().forEach(edge => arrow(canvas, graph.edge(edge).points.map(point => [point.x, point.y]), graph.edge(edge)));
  graph.nodes().forEach(node => box(canvas, graph.node(node)));
  apart.forEach((state, k) => {
    const y = height * scale + 54 * k + 24, lines = [fit(state.name, 300)], wide = Math.max(measure(lines[0]) + 28, 84), x = WIDTH / 2 + 50;
    svg.append("text").attr("x", x - 70).attr("y", y + 4.5).attr("text-anchor", "end").attr("fill", SOFT).text("From every living state");
    arrow(svg, [[x - 60, y], [x, y]], { fatal: true });
    box(svg, { state, lines, x: x + wide / 2, y, width: wide, height: 40 });
  });
  return compose([svg.node()]);
}
