// One panel as SVG, at the size that the page gives it. The style sheet has the colours.

// Round values from zero, at most `count` intervals apart, that do not pass `top`.
function ticks(top, count) {
  const decade = 10 ** Math.floor(Math.log10(top / count));
  const gap = decade * [1, 2, 5, 10].find((k) => k * decade * count >= top);
  return Array.from({ length: Math.floor(top / gap + 1e-9) + 1 }, (_, i) => Number((i * gap).toPrecision(6)));
}

function drawPanel(svg, { bands, samples, ode }, horizon) {
  const { width, height } = svg.getBoundingClientRect();
  const top = 1.04 * Math.max(...bands.at(-1), ...samples.flat(), ...ode) || 1;
  const counts = ticks(top, height > 160 ? 6 : 5), times = ticks(horizon, width > 250 ? 6 : 3);
  const left = 10 + 7 * Math.max(3, ...counts.map((count) => String(count).length)), floor = height - 36;
  const x = (time) => (left + ((width - left - 14) * time) / horizon).toFixed(1);
  const y = (count) => (floor - ((floor - 6) * count) / top).toFixed(1);
  const points = (curve) => curve.map((count, i) => `${x((horizon * i) / (curve.length - 1))},${y(count)}`);
  const line = (kind, curve) => `<polyline class="${kind}" points="${points(curve)}"/>`;
  const band = (kind, low, high) => `<polygon class="${kind}" points="${points(low)} ${points(high).reverse()}"/>`;
  const label = (text, across, down, anchor) => `<text x="${across}" y="${down}" text-anchor="${anchor}">${text}</text>`;
  const marks = [...counts.map((count) => `M${left},${y(count)}h-4`), ...times.map((time) => `M${x(time)},${floor}v4`)];
  svg.innerHTML = [
    `<path class="axes" d="M${left},${y(top)}V${floor}H${x(horizon)}${marks.join("")}"/>`,
    band("outer", bands[0], bands[4]),
    band("inner", bands[1], bands[3]),
    ...samples.map((path) => line("sample", path)),
    line("median", bands[2]),
    line("ode", ode),
    ...counts.map((count) => label(count, left - 7, Number(y(count)) + 4, "end")),
    ...times.map((time) => label(time, x(time), floor + 17, "middle")),
    label(EXPLORER.timeLabel, x(horizon / 2), height - 4, "middle"),
  ].join("");
}
