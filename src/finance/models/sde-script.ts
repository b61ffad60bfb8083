// The time steps of the `sde` model, as a script. Its trees read the states, the clock and the normals by these names.
import type { Expression } from "../../expression/index.js";
import { type CompiledScript, compileScript, type Statement, template } from "../../script/index.js";
import { average, type RateCurve } from "../market/curve.js";
import { timeAt } from "./grid.js";

export const DT = "$dt";
export const ROOT_DT = "$rootDt";

export function normalName(factor: number): string {
  return `$normal${factor}`;
}

export interface SdeGrid {
  times: readonly number[];
  rate: RateCurve;
  factors: number;
}

function assign(name: string, value: Expression): Statement {
  return { kind: "assign", name, value };
}

/** Each step sets `t`, `rate`, its length and its normals, and runs `body`. The first matrix has the normals. */
function overSteps(
  { times, rate, factors }: SdeGrid,
  start: Statement[],
  body: Statement[],
  matrices: string[] = [],
): CompiledScript {
  const starts = times.map((_, step) => timeAt(times, step));
  const lengths = times.map((end, step) => end - starts[step]);
  const clocks = Object.entries({
    t: starts,
    rate: times.map((end, step) => average(rate, starts[step], end)),
    [DT]: lengths,
    [ROOT_DT]: lengths.map(Math.sqrt),
  });
  // What is the same at every step need not be looked up.
  const changing = clocks.filter(([, values]) => values.some((value) => value !== values[0]));
  const parameters = Object.fromEntries(
    clocks.filter((clock) => !changing.includes(clock)).map(([name, [value]]) => [name, value]),
  );
  const data = Object.fromEntries(changing.map(([, values], i) => [`$clock${i}`, values]));
  const lookUps = changing.map(([name], i) => `${name} = $clock${i}[$step]`);
  const normals = Array.from(
    { length: factors },
    (_, k) => `${normalName(k)} = $brownian[${factors} * $step - ${factors - 1 - k}]`,
  );
  const [loop] = template(`for $step in 1..${times.length} { ${[...lookUps, ...normals].join(";")} }`) as [
    Statement & { body: Statement[] },
  ];
  loop.body.push(...body);
  return compileScript([...start, loop], { parameters, data, matrices: ["$brownian", ...matrices], results: [] });
}

/** Records each state at the end of each step. */
export function stepScript(
  grid: SdeGrid,
  names: readonly string[],
  initial: readonly Expression[],
  ends: readonly Expression[],
): CompiledScript {
  const records = ends.flatMap((end, i) => template(`$end${i} = end; record $state${i} = $end${i}`, { end }));
  const moves = names.map((name, i) => assign(name, { kind: "variable", name: `$end${i}` }));
  return overSteps(
    grid,
    names.map((name, i) => assign(name, initial[i])),
    [...records, ...moves],
  );
}

/** Records a function of the states at the start of each step. After the normals it takes a matrix for each state. */
export function readingScript(grid: SdeGrid, names: readonly string[], value: Expression): CompiledScript {
  const matrices = names.map((_, i) => `$states${i}`);
  const states = names.flatMap((name, i) =>
    template(`x = ${matrices[i]}[$step]`).map((statement) => ({ ...statement, name })),
  );
  return overSteps(grid, [], [...states, ...template("record $value = value", { value })], matrices);
}
