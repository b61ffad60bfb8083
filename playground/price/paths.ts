import { type PriceOptions, simulate } from "wasmonte";
import { type Chart, type Colour, key, line } from "../ui/chart.js";

const PATHS = 24;
const STEPS = 200;
const ASSET_COLOURS: Colour[] = ["accent", "third", "muted"];
const LEVELS = { strike: "text", barrier: "second", lower: "second", upper: "second" } as const;

/** Draws some paths of the model up to the product's maturity, with its strike and barrier. Gives the plot's key. */
export async function plotPaths(
  chart: Chart,
  { model, product, seed }: PriceOptions,
  signal: AbortSignal,
): Promise<HTMLElement> {
  const terms: Record<string, unknown> = product;
  const horizon = [terms.maturity, terms.end].find((time): time is number => typeof time === "number" && time > 0) ?? 1;
  const times = Array.from({ length: STEPS + 1 }, (_, i) => (horizon * i) / STEPS);
  const { values, variables } = await simulate({ model, times, paths: PATHS, seed }, { signal });
  signal.throwIfAborted();

  const assets = variables.slice(0, ASSET_COLOURS.length);
  const curves = Array.from({ length: PATHS }, (_, path) => {
    const asset = path % assets.length;
    const ys = times.map((_, step) => values[(path * times.length + step) * variables.length + asset]);
    return { series: line(ASSET_COLOURS[asset], 1, 0.55), ys };
  });
  const names = Object.fromEntries(assets.map((name, asset) => [name, ASSET_COLOURS[asset]]));

  const drawn = curves.flatMap(({ ys }) => ys);
  const [lowest, highest] = [Math.min(...drawn), Math.max(...drawn)];
  for (const [name, shade] of Object.entries(LEVELS)) {
    const level = terms[name];
    // A level far from the paths, such as a spread's strike, is not in their units.
    if (typeof level !== "number" || Math.max(lowest - level, level - highest) > highest - lowest) continue;
    curves.push({ series: { ...line(shade, 1.5), dash: [6, 5] }, ys: times.map(() => level) });
    names[name] = shade;
  }
  chart.reset({ series: curves.map(({ series }) => series), xLabel: "Years" }, [times, ...curves.map(({ ys }) => ys)]);
  return key(names);
}
