// A contract's events as one script, which runs over its dates. The names that start with `$` are the engine's.
import { number, variable } from "../../../expression/index.js";
import { allStatements, namesReadBy, type ScriptScope, type Statement, template } from "../../../script/index.js";
import { type Clause, clausesIn, type ScriptContract, type ContractDate } from "./contract.js";

/** What a contract's statements mean in one use of it: on simulated paths, or on past fixings. */
export interface Reading {
  /** The formula of an asset's value on the date whose index, from 1, is `$date`. */
  asset(index: number): string;
  /** A clause where it is reached. */
  reached(clause: Clause): Statement[];
  /** A right in the branch that a path does not take. Every path then passes every right once, in their order. */
  passed?(clause: Clause): Statement[];
}

export function assign(name: string, value: number | string): Statement {
  return { kind: "assign", name, value: typeof value === "number" ? number(value) : variable(value) };
}

function expanded(contract: ScriptContract, statements: readonly Statement[], reading: Reading): Statement[] {
  const passing = (block: readonly Statement[]): Statement[] =>
    clausesIn(contract, block).flatMap((clause) => (clause.side && reading.passed?.(clause)) ?? []);
  return statements.flatMap((statement): Statement[] => {
    const clause = contract.clauses.get(statement);
    if (clause) return reading.reached(clause);
    if (statement.kind === "loop") return [{ ...statement, body: expanded(contract, statement.body, reading) }];
    if (statement.kind !== "if") return [statement];
    const [then, otherwise] = [statement.then, statement.otherwise].map((block) => expanded(contract, block, reading));
    return [
      {
        ...statement,
        then: [...then, ...passing(statement.otherwise)],
        otherwise: [...passing(statement.then), ...otherwise],
      },
    ];
  });
}

export function namesReadIn(statements: readonly Statement[]): Set<string> {
  return new Set(allStatements(statements).flatMap(namesReadBy));
}

/** The variables that the user's statements set. */
export function variablesOf({ events, spec }: ScriptContract): string[] {
  const set = allStatements(events.flat()).flatMap((statement) => {
    if (statement.kind === "loop") return "name" in statement.over ? statement.over.name : [];
    return statement.kind === "assign" && !statement.name.startsWith("$") ? statement.name : [];
  });
  return [...new Set([...Object.keys(spec.state ?? {}), ...set])];
}

/**
 * The script that runs the events of `dates`, and the part of its scope that follows from the contract. Dates with the
 * same events share one block, which works out only the assets that it reads.
 */
export function programOf(
  contract: ScriptContract,
  dates: readonly ContractDate[],
  reading: Reading,
): { statements: Statement[]; scope: Required<Pick<ScriptScope, "parameters" | "data" | "alive">> } {
  const { state = {}, constants, maturity, start = 0 } = contract.spec;
  const events = contract.events.map((statements) => expanded(contract, statements, reading));
  const blocks = new Map<string, number>();
  const bodies: Statement[][] = [];
  const order = dates.map((date) => {
    const key = date.events.join();
    if (!blocks.has(key)) {
      const body = date.events.flatMap((event) => events[event]);
      const read = namesReadIn(body);
      const loads = [...contract.assets]
        .filter(([name]) => read.has(name))
        .map(([name, asset]) => `${name} = ${reading.asset(asset)}`);
      blocks.set(
        key,
        bodies.push([...template(`$date = $date + 1; t = $times[$date]; ${loads.join(";")}`), ...body]) - 1,
      );
    }
    return blocks.get(key)!;
  });
  const first = Object.entries({ ...state, $date: 0, $alive: 1, $paid: 0 }).map(([name, value]) => assign(name, value));
  return {
    statements: [...first, { kind: "schedule", events: bodies, order }],
    scope: {
      parameters: { ...constants, maturity: maturity - start },
      data: { $times: dates.map(({ time }) => time - start) },
      alive: "$alive",
    },
  };
}
