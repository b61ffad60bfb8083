// A script as data. A host builds its own statements out of these.
import { type ErrorCode, show, WasmonteError } from "../errors.js";
import { type Expression, foldTree } from "../expression/tree.js";

/** Where something was written. */
export interface SourcePlace {
  field: string;
  source: string;
  /** Its index in the source. */
  start: number;
}

/** A name in a formula. The compiler finds out what it names. */
export interface Reference {
  kind: "variable";
  name: string;
  place?: SourcePlace;
  /** For `name[index]`. */
  index?: Expression;
  /** For `length(name)`. */
  isLength?: boolean;
}

export interface DrawStatement {
  kind: "draw";
  name: string;
  /** A distribution's name, or an input's if there are no `arguments`. */
  source: string;
  arguments?: { name?: string; value: Expression }[];
  place: SourcePlace;
}

export interface LoopStatement {
  kind: "loop";
  over: { name: string; from: Expression; to: Expression } | { name: string; list: Reference } | { while: Expression };
  body: Statement[];
  place: SourcePlace;
}

export type Statement =
  | { kind: "assign"; name: string; value: Expression; place?: SourcePlace }
  | DrawStatement
  | { kind: "if"; condition: Expression; then: Statement[]; otherwise: Statement[] }
  | LoopStatement
  | { kind: "break" }
  | { kind: "output"; name: string; value: Expression; condition?: Expression; place: SourcePlace }
  | { kind: "record"; name: string; value: Expression; place: SourcePlace }
  /** Runs `events[i]` for each `i` of `order`. They share their variables. Only a host writes one. */
  | { kind: "schedule"; events: Statement[][]; order: readonly number[] };

/** The error for something at a place, with its line and column counted from 1. */
export function errorAt(
  { field, source, start }: SourcePlace,
  problem: string,
  remedy = "",
  code: ErrorCode = "invalid-expression",
): WasmonteError {
  const lines = source.slice(0, start).split(/\r\n?|\n/);
  const before = lines[lines.length - 1];
  const text = (before.slice(-30) + source.slice(start, start + 40).split(/[\r\n]/)[0]).trim();
  const where = `at line ${lines.length}, column ${before.length + 1}${text && `, in ${show(text)}`}`;
  return new WasmonteError(code, `${field}: ${problem} ${where}.${remedy}`, { field });
}

/** The blocks directly inside a statement. */
function blocksOf(statement: Statement): readonly Statement[][] {
  if (statement.kind === "if") return [statement.then, statement.otherwise];
  if (statement.kind === "loop") return [statement.body];
  return statement.kind === "schedule" ? statement.events : [];
}

/** The statements at every depth, in the order of the text. */
export function allStatements(statements: readonly Statement[], found: Statement[] = []): Statement[] {
  for (const statement of statements) {
    found.push(statement);
    for (const block of blocksOf(statement)) allStatements(block, found);
  }
  return found;
}

function formulasOf(statement: Statement): Expression[] {
  if (statement.kind === "draw") return statement.arguments?.map(({ value }) => value) ?? [];
  if (statement.kind === "loop") return Object.values(statement.over).filter((part) => typeof part === "object");
  const value = "value" in statement ? [statement.value] : [];
  return "condition" in statement && statement.condition ? [...value, statement.condition] : value;
}

/** The names that a statement reads itself, leaving out its blocks. */
export function namesReadBy(statement: Statement): string[] {
  const names: string[] = [];
  const formulas = formulasOf(statement);
  for (const formula of formulas) {
    foldTree(formula, (node) => {
      if (node.kind !== "variable") return;
      const { name, index } = node as Reference;
      names.push(name);
      if (index) formulas.push(index);
    });
  }
  return names;
}

/** Whether the statements read these names only through the `min` or `max` of several, as a worst-of does. */
export function readsOnlyExtremes(statements: readonly Statement[], names: ReadonlySet<string>): boolean {
  type Reading = "none" | "extreme" | "own";
  const readingOf = (node: Expression, operands: Reading[]): Reading => {
    if (node.kind === "variable") return names.has(node.name) ? "own" : "none";
    const isExtreme = node.kind === "call" && (node.operation === "min" || node.operation === "max");
    if (isExtreme && !operands.includes("none")) return "extreme";
    return operands.includes("own") ? "own" : operands.includes("extreme") ? "extreme" : "none";
  };
  return allStatements(statements)
    .flatMap(formulasOf)
    .every((formula) => foldTree(formula, readingOf) !== "own");
}

/** Whether a statement can leave the loop that it is in. */
export function mayBreak(statement: Statement): boolean {
  return statement.kind === "break" || (statement.kind === "if" && blocksOf(statement).flat().some(mayBreak));
}
