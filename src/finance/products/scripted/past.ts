// A contract's past events run on the market's fixings. What they leave is its state, and payments that are not yet due.
import { invalid, WasmonteError } from "../../../errors.js";
import { withKernel } from "../../../kernel/kernel.js";
import { compileScript, template } from "../../../script/index.js";
import type { History } from "../../market/history.js";
import { type ScriptContract, type ContractDate, contractOf, paymentsOn, type ScriptTerms } from "./contract.js";
import { namesReadIn, programOf, variablesOf } from "./program.js";

/** The time of the contract's last event or payment. */
export function lastTimeOf(contract: ScriptContract): number {
  return contract.dates.reduce(
    (last, date) => Math.max(last, ...paymentsOn(contract, date).map(({ due }) => due)),
    contract.spec.maturity,
  );
}

interface Outcome {
  alive: boolean;
  variables: Record<string, number>;
  /** Amounts by the time at which they fall due. */
  owed: Map<number, number>;
}

/** Runs some dates. A right that was offered then was not used, or the trade would have left the book. */
function outcomeOf(contract: ScriptContract, dates: readonly ContractDate[], fixings: number[][]): Outcome {
  const clauses = [...contract.clauses.values()];
  const pending = dates.map((date) => paymentsOn(contract, date).filter(({ due }) => due >= 0));
  const dueTimes = [...new Set(pending.flat().map(({ due }) => due))];
  // For each clause, on each date, which of `dueTimes` it pays at: −1 if that is past.
  const slots = clauses.map((clause) =>
    pending.map((payments) => dueTimes.indexOf(payments.find((each) => each.clause === clause)?.due ?? -1)),
  );
  const owedNames = dueTimes.map((_, slot) => `$owed${slot}`);
  const { statements, scope } = programOf(contract, dates, {
    asset: (index) => `$fixings${index}[$date]`,
    reached(clause) {
      const index = clauses.indexOf(clause);
      const additions = [...new Set(slots[index])]
        .filter((slot) => slot >= 0)
        .map((slot) => `if $alive and $slots${index}[$date] == ${slot} { $owed${slot} = $owed${slot} + amount }`);
      return template(["$amount = amount", ...additions].join(";"), { amount: clause.amount });
    },
  });
  const lists = [
    ...fixings.map((list, asset) => [`$fixings${asset}`, list]),
    ...slots.map((list, i) => [`$slots${i}`, list]),
  ];
  const names = variablesOf(contract);
  const script = compileScript([...owedNames.flatMap((name) => template(`${name} = 0`)), ...statements], {
    ...scope,
    data: { ...scope.data, ...Object.fromEntries(lists) },
    results: ["$alive", ...owedNames, ...names],
  });
  const [alive, ...values] = withKernel((kernel) =>
    script.run(kernel, { count: 1 }).results.map((row) => kernel.read(row)),
  );
  return {
    alive: alive !== 0,
    owed: new Map(dueTimes.map((due, slot) => [due, values[slot]])),
    variables: Object.fromEntries(names.map((name, i) => [name, values[dueTimes.length + i]])),
  };
}

/** Only the assets that a date's events read need a fixing, and none does after the contract has stopped. */
function pastOutcome(contract: ScriptContract, past: readonly ContractDate[], history: History): Outcome {
  const read = contract.events.map((statements) =>
    [...namesReadIn(statements)].flatMap((name) => contract.assets.get(name) ?? []),
  );
  const fixings = Array.from({ length: Math.max(history.assets, 1) }, () => past.map(() => 0));
  for (const [i, { time, events }] of past.entries()) {
    try {
      for (const asset of events.flatMap((event) => read[event])) fixings[asset][i] = history.fixing(time, asset);
    } catch (error) {
      const before =
        i > 0 && error instanceof WasmonteError ? outcomeOf(contract, past.slice(0, i), fixings) : undefined;
      if (!before || before.alive) throw error;
      return before;
    }
  }
  return outcomeOf(contract, past, fixings);
}

function requireFinite(value: number, what: string): void {
  if (Number.isFinite(value)) return;
  const message = `On the past fixings, ${what} comes to ${value}. Check the fixings and product.events.`;
  throw new WasmonteError("not-finite", message, { field: "product.events" });
}

/** `ProductType.age`. */
export function agedScript(spec: ScriptTerms, history: History): ScriptTerms | undefined {
  const contract = contractOf(spec, Math.max(history.assets, 1));
  const past = contract.dates.filter(({ time }) => time < 0);
  if (past.length === 0) return spec;
  if (spec.maturity < 0 && spec.start === undefined && spec.events.some(({ on }) => typeof on === "number" && on > 1)) {
    throw invalid(
      "product.start",
      undefined,
      "the date on which the trade began, from which its past dates are counted",
    );
  }
  // The aged state sets every variable, which would hide one that is read too early.
  const whole = programOf(contract, contract.dates, {
    asset: () => "0",
    reached: ({ amount }) => template("$amount = amount", { amount }),
  });
  compileScript(whole.statements, { ...whole.scope, results: [] });

  const { alive, variables, owed } = pastOutcome(contract, past, history);
  const coming = spec.events.map(({ script }, event) => ({
    script,
    on: alive
      ? contract.dates.filter(({ time, events }) => time >= 0 && events.includes(event)).map(({ time }) => time)
      : [],
  }));
  const needed = namesReadIn(contract.events.filter((_, event) => coming[event].on.length > 0).flat());
  const state = Object.entries(variables).filter(([name]) => needed.has(name));
  for (const [name, value] of state) requireFinite(value, `the variable ${name}`);
  for (const amount of owed.values()) requireFinite(amount, "a payment");

  // They are fixed today, before any event can stop the contract.
  const payments = [...owed].filter(([, amount]) => amount !== 0).map(([due, amount]) => `pay ${amount} at t + ${due}`);
  const events = [
    ...(payments.length > 0 ? [{ on: [0], script: payments.join("\n") }] : []),
    ...coming.filter(({ on }) => on.length > 0),
  ];
  if (events.length === 0) return undefined;
  return { ...spec, maturity: alive ? Math.max(spec.maturity, 0) : 0, events, state: Object.fromEntries(state) };
}
