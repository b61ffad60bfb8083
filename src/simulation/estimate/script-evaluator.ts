// The outputs and series of a user's script, under one set of parameters.
import type { NamedRows } from "../../engine/outputs/source.js";
import { show, WasmonteError } from "../../errors.js";
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { allocateRows } from "../../kernel/rows.js";
import { sum } from "../../numerics/basic.js";
import { createRng } from "../../random/create-rng.js";
import type { Rng } from "../../random/rng.js";
import { restoreSampler } from "../../samplers/distribution.js";
import { COORDINATE_MATRICES, drawnName, openStreams, ScriptDraws } from "../../script/draws.js";
import {
  allStatements,
  errorAt,
  namesReadBy,
  outputName,
  parseFormula,
  parseScript,
  presenceName,
  recordCountName,
  type Statement,
} from "../../script/index.js";
import { CompiledScript, emitScript } from "../../script/script.js";
import type { Evaluator, NamedFormula, RankingUse } from "./evaluator.js";
import type { SamplerSource } from "./inputs.js";

export interface ScriptSpec {
  text: string;
  data: Record<string, Float64Array>;
  /** The inputs that `~` draws from. */
  samplers: Record<string, SamplerSource>;
}

/** Draws the inputs that a script reads as variables, for a trial run. */
export type TrialInputs = (kernel: Kernel, rng: Rng, count: number) => Address[];

const MAX_OUTPUTS = 100;
/** Of all the series together. */
const MAX_ENTRIES = 10_000;
const TRIAL_SAMPLES = 8;
/** Nanoseconds for each lane of an instruction, roughly. */
const INSTRUCTION_COST = 0.4;

type Output = Extract<Statement, { kind: "output" }>;
type Recording = Extract<Statement, { kind: "record" }>;

/** The script, and then a hidden variable for each control variate, which may read what the script has set. */
function statementsOf(text: string, controls: readonly NamedFormula[]): Statement[] {
  const hidden = controls.map(({ name, field, formula }): Statement => {
    if (typeof formula === "string")
      return { kind: "assign", name: `$control ${name}`, value: parseFormula(formula, field) };
    throw new WasmonteError(
      "invalid-argument",
      `${field} must be an expression in the script's variables, but got a function.`,
      { field },
    );
  });
  return [...parseScript(text, { field: "script" }), ...hidden];
}

/** The inputs that a sample has one value of, as `variables`, and those that `~` draws from. One may be both. */
export function splitInputs<Input>(
  text: string,
  controls: readonly NamedFormula[],
  inputs: Readonly<Record<string, Input>>,
  { copula, proposals = {}, box = {} }: { copula?: unknown; proposals?: object; box?: object },
): Record<"variables" | "drawn", Record<string, Input>> {
  const statements = allStatements(statementsOf(text, controls));
  const draws = statements.filter((each) => each.kind === "draw").filter((each) => !each.arguments);
  const tied = draws.find(
    ({ source }) =>
      Object.hasOwn(inputs, source) && (copula || Object.hasOwn(proposals, source) || Object.hasOwn(box, source)),
  );
  if (tied) {
    const remedy =
      " A copula, a proposal and a box act on the one value that a sample has of an input. Read it by its name.";
    throw errorAt(tied.place, `${show(tied.source)} cannot be drawn afresh`, remedy, "invalid-argument");
  }
  const drawn = new Set(draws.map(({ source }) => source));
  const set = new Set(statements.flatMap((each) => (each.kind === "draw" || each.kind === "assign" ? each.name : [])));
  const read = [...new Set(statements.flatMap(namesReadBy))].filter((name) => !set.has(name));
  // A vector's coordinates have numbers after its name.
  const isRead = (input: string): boolean =>
    read.some((name) => name.startsWith(input) && /^\d*$/.test(name.slice(input.length)));
  const where = (holds: (name: string) => boolean): Record<string, Input> =>
    Object.fromEntries(Object.entries(inputs).filter(([name]) => holds(name)));
  return { variables: where((name) => !drawn.has(name) || isRead(name)), drawn: where((name) => drawn.has(name)) };
}

/** The `drawnName` of each of a script's draws. */
export function drawnInputs(text: string): string[] {
  return allStatements(statementsOf(text, [])).flatMap((statement) =>
    statement.kind === "draw" ? drawnName(statement) : [],
  );
}

/** Keeps the first value of each variable that is drawn outside every loop and branch. */
function withDrawsShown(
  statements: readonly Statement[],
  draws: ScriptDraws,
): { statements: Statement[]; shown: string[] } {
  const shown: string[] = [];
  const keep = (name: string): Statement[] =>
    shown.includes(name)
      ? []
      : (shown.push(name), [{ kind: "assign", name: `$drawn ${name}`, value: parseFormula(name, "script") }]);
  return {
    statements: statements.flatMap((each) => [
      each,
      ...(each.kind === "draw" ? draws.namesOf(each).flatMap(keep) : []),
    ]),
    shown,
  };
}

function firstOfEach<T extends { name: string }>(statements: T[]): T[] {
  const seen = new Set<string>();
  return statements.filter(({ name }) => !seen.has(name) && seen.add(name));
}

function checkNames(outputs: readonly Output[], records: readonly Recording[]): void {
  if (outputs.length + records.length === 0) {
    throw new WasmonteError("invalid-expression", "script gives no result. Add a line such as output x = x.", {
      field: "script",
    });
  }
  const extra = outputs.at(MAX_OUTPUTS);
  if (extra)
    throw errorAt(
      extra.place,
      `there are more than the limit of ${MAX_OUTPUTS} outputs`,
      " Use record for a series.",
      "limit-exceeded",
    );
  const twice = records.find(({ name }) => outputs.some((output) => output.name === name));
  if (twice) throw errorAt(twice.place, `${show(twice.name)} names both an output and a series`, " Rename one.");
}

function checkCounts(
  kernel: Kernel,
  { name, place }: Recording,
  counts: Address,
  count: number,
  entries: number,
): void {
  const other = kernel.view(counts, count).find((each) => each !== entries);
  if (other === undefined) return;
  const remedy =
    ' Every sample must record the same number, so record in a loop of fixed length, outside any random "if".';
  throw errorAt(
    place,
    `${show(name)} gets ${entries} entries in one sample and ${other} in another`,
    remedy,
    "invalid-argument",
  );
}

/** Checks the script and tries it, and throws if it is wrong. The `controls` come after its outputs and series. */
export function scriptEvaluator(
  { text, data, samplers }: ScriptSpec,
  controls: readonly NamedFormula[],
  inputs: { names: readonly string[]; forTrial: TrialInputs },
  parameters: Readonly<Record<string, number>>,
  ranking?: RankingUse,
): Evaluator {
  const draws = new ScriptDraws(
    new Map(Object.entries(samplers).map(([name, spec]) => [name, restoreSampler(spec, `inputs.${name}`)])),
    ranking?.redrawn,
  );
  const written = statementsOf(text, controls);
  const { statements, shown } = ranking?.showsDraws
    ? withDrawsShown(written, draws)
    : { statements: written, shown: [] };
  const all = allStatements(statements);
  const given = all.filter((statement) => statement.kind === "output");
  const [outputs, records] = [firstOfEach(given), firstOfEach(all.filter((statement) => statement.kind === "record"))];
  const conditional = new Set(given.flatMap(({ name, condition }) => (condition ? name : [])));
  const results = [
    ...records.map(({ name }) => recordCountName(name)),
    ...outputs.map(({ name }) => outputName(name)),
    ...[...conditional].map(presenceName),
    ...controls.map(({ name }) => `$control ${name}`),
    ...shown.map((name) => `$drawn ${name}`),
  ];
  const emitted = emitScript(statements, {
    parameters,
    data,
    inputs: inputs.names,
    matrices: COORDINATE_MATRICES,
    results,
    draws,
  });
  checkNames(outputs, records);
  const unsure = outputs.find(
    ({ name }) => !conditional.has(name) && emitted.emitter.assigned?.has(outputName(name)) === false,
  );
  if (unsure) {
    const remedy = ` Give it in every sample; or for its mean given a condition, write output ${unsure.name} = ... if condition.`;
    throw errorAt(unsure.place, `some samples may not reach the output ${show(unsure.name)}`, remedy);
  }
  const script = new CompiledScript(emitted);
  const [normals, uniforms] = ranking ? [0, 0] : draws.coordinates;

  // A trial finds the length of each series, and meets an endless loop while that is cheap.
  const { lengths, work } = withKernel((kernel) => {
    const rng = createRng({ seed: 0 });
    const count = TRIAL_SAMPLES;
    const trial = script.run(kernel, {
      count,
      inputs: inputs.forTrial(kernel, rng, count),
      streams: openStreams(kernel, rng),
    });
    const lengths = records.map((_, i) => kernel.read(trial.results[i]));
    records.forEach((record, i) => checkCounts(kernel, record, trial.results[i], count, lengths[i]));
    return { lengths, work: trial.work };
  });
  if (sum(lengths) > MAX_ENTRIES) {
    const problem = `the series have ${sum(lengths)} entries in all, past the limit of ${MAX_ENTRIES},`;
    throw errorAt(
      records[lengths.indexOf(Math.max(...lengths))].place,
      problem,
      " Record on fewer turns.",
      "limit-exceeded",
    );
  }

  return {
    layout: { normals, uniforms },
    cost: INSTRUCTION_COST * work,
    width: outputs.length + sum(lengths),
    shownDraws: shown,
    evaluate(kernel, block, variables) {
      const { count } = block;
      const series = lengths.map((rows) => ({ address: allocateRows(kernel, rows), rows }));
      const matrices = [
        { address: block.normals, rows: normals },
        { address: block.uniforms, rows: uniforms },
      ];
      const found = script.run(kernel, {
        count,
        inputs: variables,
        matrices,
        series,
        streams: openStreams(kernel, block.rng),
      }).results;
      const rowOf = (name: string): Address => found[results.indexOf(name)];
      records.forEach((record, i) => checkCounts(kernel, record, found[i], count, lengths[i]));
      return [
        ...outputs.map(({ name }): NamedRows => ({
          name,
          values: rowOf(outputName(name)),
          present: conditional.has(name) ? rowOf(presenceName(name)) : undefined,
        })),
        ...records.flatMap(({ name }, i) =>
          lengths[i] > 0 ? { name, values: series[i].address, entries: lengths[i] } : [],
        ),
        ...controls.map(({ name }) => ({ name, values: rowOf(`$control ${name}`) })),
        ...shown.map((name) => ({ name, values: rowOf(`$drawn ${name}`) })),
      ];
    },
  };
}
