// Draws the headline ratios of a whole run as an SVG that suits a light page or a dark one.

/** A case, the start of the names of its peers of which the fastest is shown, and the label. */
const HEADLINES = [
  ["uniform", "NumPy", "Uniforms"],
  ["normal", "NumPy", "Normals"],
  ["gamma(2.5)", "NumPy", "Gamma(2.5)"],
  ["Poisson(30)", "NumPy", "Poisson(30)"],
  ["TDR draws", "UNU.RAN", "Any density, by TDR"],
  ["PINV", "UNU.RAN", "Any density, by PINV"],
  ["Asian path step", "Numba", "Asian path step"],
  ["Asian path step", "JAX", "Asian path step"],
  ["Asian path step", "NumPy", "Asian path step"],
  ["Asian path step", "QuantLib", "Asian path step"],
  ["Heston path step", "QuantLib", "Heston path step"],
  ["Bermudan put, with the fit on an eighth as many paths", "QuantLib", "Bermudan put"],
];
const [WIDTH, ROW, TOP, LEFT, DECADE] = [720, 26, 40, 280, 170];

const xOf = (ratio) => Math.round(LEFT + DECADE * Math.log10(ratio));
const text = (x, y, anchor, words) => `<text x="${x}" y="${y}" text-anchor="${anchor}">${words}</text>`;

/** The chart, or nothing if a peer was not installed. */
export function chart(results) {
  const ratios = HEADLINES.map(([name, peer]) => {
    const peers = results.find((result) => result.name === name)?.peers ?? [];
    return Math.min(...peers.filter((each) => each.name.startsWith(peer)).map(({ ratio }) => ratio ?? NaN));
  });
  if (!ratios.every(Number.isFinite)) return undefined;

  const bottom = TOP + ROW * ratios.length;
  const axis = [1, 10, 100].map(
    (ratio) => `<path d="M${xOf(ratio)} ${TOP - 4}V${bottom}"/>${text(xOf(ratio), bottom + 18, "middle", `${ratio}×`)}`,
  );
  const bars = ratios.map((ratio, row) => {
    const [, peer, label] = HEADLINES[row];
    const y = TOP + ROW * row;
    const [from, to] = [Math.min(LEFT, xOf(ratio)), Math.max(LEFT, xOf(ratio))];
    const bar = `<rect x="${from}" y="${y + 2}" width="${to - from}" height="18" rx="2"/>`;
    return (
      text(LEFT - 10, y + 16, "end", `${label}, against ${peer}`) +
      bar +
      text(to + 6, y + 16, "start", `${Number(ratio.toPrecision(2))}×`)
    );
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 28}" width="${WIDTH}" role="img">
<title>Times faster than the peer, on one thread</title>
<style>text{font:13px system-ui,sans-serif;fill:#777f88}rect{fill:#3b82c4}path{stroke:#777f88;opacity:.3}</style>
${text(LEFT, 20, "start", "Times faster than the peer, on one thread (logarithmic scale)")}
${[...axis, ...bars].join("\n")}
</svg>
`;
}
