// What must compile, and what must not. The type check reads this file, and nothing runs it.
import { estimate, type EstimateOptions, type EstimateResult, normal, type Sampler, type SamplerSpec } from "wasmonte";

const inputs = { x: normal() };

export async function namesAndFields(): Promise<unknown[]> {
  const named = await estimate({
    inputs,
    value: { loss: "x", gain: ({ x }) => -x },
    quantiles: [0.5],
    keepValues: true,
  });
  const known: keyof Pick<typeof named.outputs, "loss" | "gain"> = "loss";
  const own: { loss: unknown; gain: unknown } = named.outputs;
  const lone = await estimate({ inputs, value: "x", histogram: { bins: 3 }, rankInputs: "sobol" });
  const scripted = await estimate({ script: "x ~ normal(0, 1)\n record path = x; output ruined = x < 0 if x > -1" });
  const declared: [{ ruined: unknown }, { path: unknown[] }] = [scripted.outputs, scripted.series];
  // @ts-expect-error The names are the user's own.
  const other: { lose: unknown } = named.outputs;
  // @ts-expect-error No quantiles were asked for.
  void lone.quantiles[0];
  // @ts-expect-error No values were kept.
  void lone.outputs.value.values.length;
  return [
    known,
    own,
    other,
    declared,
    named.outputs.gain.quantiles[0].value,
    named.values[0],
    lone.histogram.edges,
    lone.ranking[0].input,
  ];
}

export async function parameters(): Promise<number> {
  const { scenarios } = await estimate({
    inputs,
    value: ({ x }, { a, b }) => a * x + b,
    parameters: { a: 1 },
    scenarios: [{ b: 0 }, { b: 1 }],
  });
  // @ts-expect-error There is no such parameter.
  await estimate({ inputs, value: (_, { c }) => c, parameters: { a: 1 } });
  return scenarios[1].changes.value.stdError;
}

export async function specs(): Promise<void> {
  await estimate({ inputs: { x: { type: "normal", sd: 2 }, y: { type: "pinv", pdf: "exp(-x^2)" } }, value: "x" });
  // @ts-expect-error A normal has sd.
  await estimate({ inputs: { x: { type: "normal", sigma: 2 } }, value: "x" });
  // @ts-expect-error A field of another distribution.
  await estimate({ inputs, proposals: { x: { type: "gamma", df: 2 } }, value: "x" });
  // @ts-expect-error An unknown option.
  await estimate({ inputs, value: "x", quantile: [0.5] });
}

/** Programs written against 0.1.0. */
export async function loosely<Spec extends SamplerSpec>(
  options: EstimateOptions,
  spec: Spec,
  text: string,
): Promise<EstimateResult[]> {
  const saved = { type: "normal", sd: 2 };
  const result = await estimate({
    inputs: {
      a: spec,
      b: saved,
      c: { type: text, mean: 1 },
      d: normal().toJSON(),
      e: { type: "normal", method: text },
    },
    value: { a: "a" },
  });
  const many: Record<string, Sampler | SamplerSpec> = Object.fromEntries([[text, saved]]);
  const either = text ? ("normal" as const) : ("gamma" as const);
  await estimate({ inputs: many, proposals: text ? many : undefined, value: text ? "a" : { b: "a" } });
  await estimate({
    inputs: { ...many, a: { type: either, shape: 2 }, b: text ? normal() : { type: "gamma", shape: 2 } },
    value: "a",
  });
  void result.outputs[text].quantiles?.[0];
  const run: (options: EstimateOptions) => Promise<EstimateResult> = estimate;
  const inferred: Parameters<typeof estimate>[0] = options;
  const awaited: Awaited<ReturnType<typeof estimate>> = await estimate(options);
  let changing = await estimate({ inputs, value: "x" });
  void changing;
  changing = await estimate({ inputs, value: "x", quantiles: [0.5] });
  return [result, awaited, changing, await run(inferred), await estimate({ ...options, value: { a: "1" } })];
}
