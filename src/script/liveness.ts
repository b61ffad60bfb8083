// Which variables a script still needs at some of its statements: the state that an exercise policy may depend on.
import { namesReadBy, type Statement } from "./syntax.js";

/**
 * For each statement that `isWatched`, at each turn of the schedule around it, the names whose values just after it may
 * be read later: by statement, then in the order of the turns. `results` are the names read after the script's end.
 */
export function liveNames(
  statements: readonly Statement[],
  results: Iterable<string>,
  isWatched: (statement: Statement) => boolean,
): Map<Statement, ReadonlySet<string>[]> {
  const found = new Map<Statement, ReadonlySet<string>[]>();

  function beforeBlock(
    block: readonly Statement[],
    after: ReadonlySet<string>,
    atBreak: ReadonlySet<string>,
    notes: boolean,
  ): ReadonlySet<string> {
    return block.reduceRight((live, statement) => {
      if (notes && isWatched(statement))
        found
          .set(statement, found.get(statement) ?? [])
          .get(statement)!
          .push(live);
      return new Set([...passingThrough(statement, live, atBreak, notes), ...namesReadBy(statement)]);
    }, after);
  }

  function passingThrough(
    statement: Statement,
    after: ReadonlySet<string>,
    atBreak: ReadonlySet<string>,
    notes: boolean,
  ): Iterable<string> {
    if (statement.kind === "break") return atBreak;
    if (statement.kind === "assign" || statement.kind === "draw")
      return [...after].filter((name) => name !== statement.name);
    if (statement.kind === "if")
      return [statement.then, statement.otherwise].flatMap((block) => [...beforeBlock(block, after, atBreak, notes)]);
    if (statement.kind === "schedule") {
      return statement.order.reduceRight(
        (live, index) => beforeBlock(statement.events[index], live, atBreak, notes),
        after,
      );
    }
    if (statement.kind !== "loop") return after;
    const { over, body } = statement;
    const own = "name" in over ? over.name : undefined;
    const read = [...beforeBlock(body, new Set(), new Set(), false)].filter((name) => name !== own);
    const atTest = new Set([...after, ...read, ...namesReadBy(statement)]);
    if (notes) beforeBlock(body, atTest, after, true);
    return atTest;
  }

  beforeBlock(statements, new Set(results), new Set(), true);
  for (const turns of found.values()) turns.reverse();
  return found;
}
