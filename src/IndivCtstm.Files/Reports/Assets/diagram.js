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
  const graph = new dagre.graphlib.Graph().setGraph({ rankdir: direction, nodesep: 34, edgesep: 22, ranksep: direction === "LR" ? 56 : 40 });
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

  // The size that dagre gives leaves out arrows that pass outside the boxes.
  const boxes = graph.nodes().map(node => graph.node(node)), arrows = graph.edges().map(edge => graph.edge(edge));
  const points = [
    ...boxes.flatMap(({ x, y, width, height }) => [-0.5, 0.5].map(side => ({ x: x + side * width, y: y + side * height }))),
    ...arrows.flatMap(edge => edge.points),
  ];
  const margin = boxes.some(one => one.loops) ? 22 : 8;
  const [left, right] = d3.extent(points, point => point.x), [top, bottom] = d3.extent(points, point => point.y);
  return { direction, boxes, arrows, left: left - margin, top: top - margin, width: right - left + 2 * margin, height: bottom - top + 2 * margin };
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

function box(canvas, { state, lines, x, y, width, height, loops }, direction) {
  const left = x - width / 2, top = y - height / 2;

  // A loop goes on a side that other arrows seldom use.
  const loop = [[-10, 0], [-15, -23], [15, -23], [10, 0]].map(([along, out]) => direction === "LR" ? [x + along, top + out] : [left + out, y + along]);
  if (loops) arrow(canvas, loop, {});
  canvas.append("rect").attr("x", left).attr("y", top).attr("width", width).attr("height", height).attr("rx", 9)
    .attr("fill", state.isDead ? "#e8eaed" : "#e3f0f9").attr("stroke", state.isDead ? "#8d96a3" : COLOURS[0]).attr("stroke-width", state.isStart ? 3 : 1.2);
  lines.forEach((line, k) => canvas.append("text").attr("x", x).attr("y", y + 4.5 + 16 * (k - (lines.length - 1) / 2)).text(line));
}

function diagram() {
  const size = graph => Math.min(1.15, WIDTH / graph.width, 760 / graph.height);
  const across = layOut("LR"), graph = size(across) >= 0.9 ? across : d3.greatest([across, layOut("TB")], size);
  const { left, top, width, height } = graph, scale = size(graph), apart = data.states.filter((_, k) => standsApart(k));
  const svg = d3.create("svg").attr("width", WIDTH).attr("height", height * scale + 54 * apart.length);
  const canvas = svg.append("g").attr("transform", `translate(${(WIDTH - width * scale) / 2},0) scale(${scale}) translate(${-left},${-top})`);
  graph.arrows.forEach(edge => arrow(canvas, edge.points.map(point => [point.x, point.y]), edge));
  graph.boxes.forEach(node => box(canvas, node, graph.direction));
  apart.forEach((state, k) => {
    const y = height * scale + 54 * k + 24, lines = [fit(state.name, 300)], wide = Math.max(measure(lines[0]) + 28, 84), x = WIDTH / 2 + 50;
    svg.append("text").attr("x", x - 70).attr("y", y + 4.5).attr("text-anchor", "end").attr("fill", SOFT).text("From every living state");
    arrow(svg, [[x - 60, y], [x, y]], { fatal: true });
    box(svg, { state, lines, x: x + wide / 2, y, width: wide, height: 40 });
  });
  return compose([svg.node()]);
}
