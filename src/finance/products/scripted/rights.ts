// A contract with rights to end it. Its script runs once as if none were used, and records at each what the engine
// needs to fit a policy: the payment, what was paid since the last, and the state.
import { invalid } from "../../../errors.js";
import type { Address } from "../../../kernel/address.js";
import { allocateRows, rowAt } from "../../../kernel/rows.js";
import { allStatements, liveNames, namesReadBy, type Statement, template } from "../../../script/index.js";
import { type EarlyExercise, MAX_EXERCISES, MAX_STATES, type Offer, type Side } from "../product.js";
import { type Clause, type ScriptContract, paymentsOn } from "./contract.js";
import type { GridContract } from "./on-paths.js";
import { assign, programOf, variablesOf } from "./program.js";

const NOT_OFFERED: Record<Side, string> = { holder: "-1 / 0", issuer: "1 / 0" };

/** One right on one date. `summary` and `variables` name what its policy looks at, besides the model's own state. */
interface Turn {
  row: number;
  side: Side;
  summary: string | undefined;
  variables: string[];
}

/** The variables that differ from path to path, through what they are set to or through a branch or a loop. */
function randomVariables({ events, assets }: ScriptContract): Set<string> {
  const random = new Set(assets.keys());
  for (let size = 0; size < random.size;) {
    size = random.size;
    for (const statement of allStatements(events.flat())) {
      const parts = allStatements([statement]);
      const deciders = statement.kind === "loop" ? parts : [statement];
      if (!deciders.flatMap(namesReadBy).some((name) => random.has(name))) continue;
      for (const part of parts) if (part.kind === "assign") random.add(part.name);
    }
  }
  return random;
}

/**
 * The latest variable before a right, on its date, that is worked out from several assets, as a worst-of is. It usually
 * says more than any one of them.
 */
function summaryOf({ assets, clauses }: ScriptContract, body: Statement[], right: Clause): string | undefined {
  const statements = allStatements(body);
  const end = statements.findIndex((statement) => clauses.get(statement) === right);
  // In a branch, the amount is not worked out for the paths that pass it by.
  const candidates = statements
    .slice(0, end + 1)
    .filter((statement, i) => (clauses.has(statement) ? i === end && body.includes(statement) : true));
  const found = candidates.findLast(
    (statement) =>
      statement.kind === "assign" && new Set(namesReadBy(statement).flatMap((name) => assets.get(name) ?? [])).size > 1,
  );
  return found?.kind === "assign" ? found.name : undefined;
}

function turnsOf({ contract, rows }: GridContract): Turn[] {
  const markers = new Map([...contract.clauses].map(([statement, clause]) => [clause, statement]));
  const { statements } = programOf(contract, contract.dates, {
    asset: () => "0",
    reached: (clause) => [markers.get(clause)!],
  });
  const live = liveNames(statements, [], (statement) => contract.clauses.get(statement)?.side !== undefined);
  const random = randomVariables(contract);
  const own = variablesOf(contract).filter((name) => random.has(name));
  return contract.dates.flatMap((date, i) =>
    paymentsOn(contract, date).flatMap(({ clause }): Turn[] => {
      if (!clause.side) return [];
      const needed = new Set([...live.get(markers.get(clause)!)!.shift()!, ...namesReadBy(markers.get(clause)!)]);
      const summary = summaryOf(
        contract,
        date.events.flatMap((event) => contract.events[event]),
        clause,
      );
      return [
        {
          row: rows[i],
          side: clause.side,
          summary,
          variables: own.filter((name) => needed.has(name) && name !== summary),
        },
      ];
    }),
  );
}

export function exerciseOf(grid: GridContract, steps: number): EarlyExercise {
  // The records below read variables that a user's script could not, so its names are checked without them.
  grid.compile({ reached: (clause) => grid.payment(clause) });
  const turns = turnsOf(grid);
  if (turns.length > MAX_EXERCISES) {
    throw invalid(
      "product.events",
      turns.length,
      `with at most ${MAX_EXERCISES} chances to exercise or redeem`,
      "limit-exceeded",
    );
  }
  const watched = [...new Set(turns.flatMap(({ summary, variables }) => [summary ?? [], variables].flat()))];
  const records = (offer: string): Statement[] => [
    ...template(`record $offer = ${offer}; record $flow = $paid; $paid = 0; record $live = $alive`, {
      amount: { kind: "variable", name: "$amount" },
    }),
    ...watched.flatMap((name, i) => template(`record $watched${i} = x`, { x: { kind: "variable", name } })),
  ];
  const programFor = grid.compile(
    {
      reached: (clause) =>
        clause.side
          ? [
              { kind: "assign", name: "$amount", value: clause.amount },
              ...records(`$alive ? ${grid.discounted(clause)} : ${NOT_OFFERED[clause.side]}`),
            ]
          : grid.payment(clause),
      passed: (clause) => records(NOT_OFFERED[clause.side!]),
    },
    watched.map((name) => assign(name, 0)),
  );

  return {
    dates: [...turns.map(({ row, side }) => ({ row, side })), { row: steps }],
    offers(paths) {
      const { kernel, data } = paths;
      const { script } = programFor(data.scale);
      const series = script.series.map(() => ({ address: allocateRows(kernel, turns.length), rows: turns.length }));
      const [lastFlow] = script.run(kernel, { ...grid.bindings(paths), series }).results;
      return (index): Offer => {
        if (index === turns.length) return { flow: lastFlow, state: [paths.spot(steps)] };
        const { row, summary, variables } = turns[index];
        const recorded = (name: string): Address => rowAt(series[script.series.indexOf(name)].address, index);
        const [lead, ...others] = [summary, ...variables].map(
          (name) => name && recorded(`$watched${watched.indexOf(name)}`),
        );
        const [first, ...rest] = data.spots.slice(0, MAX_STATES).map((_, asset) => paths.spot(row, asset));
        const hidden = data.hidden?.map((matrix) => rowAt(matrix, row)) ?? [];
        const state = (
          lead ? [lead, ...others, first, ...rest, ...hidden] : [first, ...others, ...rest, ...hidden]
        ) as Address[];
        return {
          flow: recorded("$flow"),
          payment: recorded("$offer"),
          live: recorded("$live"),
          state: state.slice(0, MAX_STATES),
        };
      };
    },
  };
}
