// The Asian in plain JavaScript, tuned: a 32-bit generator with its state in locals, an inlined ziggurat, no allocation.
const LAYERS = 256;
// Marsaglia and Tsang (2000), for 256 layers.
const TAIL = 3.6541528853610088;
const AREA = 0.00492867323399;
const density = (x) => Math.exp(-0.5 * x * x);

const widths = new Float64Array(LAYERS + 1);
widths.set([AREA / density(TAIL), TAIL]);
for (let i = 2; i < LAYERS; i++) widths[i] = Math.sqrt(-2 * Math.log(AREA / widths[i - 1] + density(widths[i - 1])));
const heights = widths.map(density);

/** The normal for a point outside its layer's core, or NaN if it is rejected. */
function slowNormal(x, layer) {
  if (layer > 0) return heights[layer] + Math.random() * (heights[layer + 1] - heights[layer]) < density(x) ? x : NaN;
  for (;;) {
    const excess = -Math.log(1 - Math.random()) / TAIL;
    if (-2 * Math.log(1 - Math.random()) > excess * excess) return Math.sign(x) * (TAIL + excess);
  }
}

export function plainAsian(paths, fixings) {
  const drift = (0.05 - 0.02) / fixings;
  const deviation = 0.2 / Math.sqrt(fixings);
  let [a, b, c, counter] = [0x243f6a88, 0x13198a2e, 0x299f31d0, 1];
  let total = 0;
  for (let path = 0; path < paths; path++) {
    let log = 0;
    let sum = 0;
    for (let step = 0; step < fixings;) {
      // Doty-Humphrey's sfc32. One output gives both the layer and the point.
      const bits = (a + b + counter) | 0;
      counter = (counter + 1) | 0;
      a = b ^ (b >>> 9);
      b = (c + (c << 3)) | 0;
      c = (((c << 21) | (c >>> 11)) + bits) | 0;
      const layer = bits & (LAYERS - 1);
      let z = (bits >> 8) * 2 ** -23 * widths[layer];
      if (!(Math.abs(z) < widths[layer + 1]) && Number.isNaN((z = slowNormal(z, layer)))) continue;
      sum += Math.exp((log += drift + deviation * z));
      step++;
    }
    total += Math.max((100 * sum) / fixings - 100, 0);
  }
  return (Math.exp(-0.05) * total) / paths;
}
