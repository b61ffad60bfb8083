// Statements to code. Both branches of an `if` work on registers of their own, and a choice joins them.
import { show, WasmonteError } from "../errors.js";
import type { Expression, Register } from "../expression/index.js";
import { MAX_TURNS, MAX_WORK } from "../generated/kernel-layouts.js";
import { Table } from "../kernel/table.js";
import { Lanes } from "./lanes.js";
import {
  allStatements,
  type DrawStatement,
  errorAt,
  type LoopStatement,
  mayBreak,
  type SourcePlace,
  type Statement,
} from "./syntax.js";

const MAX_VARIABLES = 1000;
const MAX_STEPS = 200_000;
const BROKEN = "$broken";

export const outputName = (name: string): string => `$output ${name}`;
export const presenceName = (name: string): string => `$present ${name}`;
export const recordCountName = (name: string): string => `$recorded ${name}`;

/** What `~` means. It is apart from the compiler, so that a host without draws carries no distributions. */
export interface DrawCompiler {
  /** The variables that a draw sets: several for a vector. */
  namesOf(statement: DrawStatement): string[];
  emit(emitter: Emitter, statement: DrawStatement): Register[];
  /** Emits the body of a loop through `body`. `turn` counts from 0, and `turns` is known if the length is fixed. */
  inLoop(emitter: Emitter, turn: Register, turns: number | undefined, body: () => void): void;
}

/** How a loop goes on. */
interface Header {
  /** Whether the turn, counted from 0, is taken. */
  test(turn: Register): Register;
  /** Sets the loop's own variable, `name`. */
  enter?(turn: Register): void;
  name?: string;
  /** The most turns, if every sample has the same. */
  turns?: number;
  place?: SourcePlace;
}

type Assigned = Set<string> | undefined;

function copyOf(assigned: Assigned): Assigned {
  return assigned && new Set(assigned);
}

function meet(a: Assigned, b: Assigned): Assigned {
  return a && b ? new Set([...a].filter((name) => b.has(name))) : copyOf(a ?? b);
}

export class Emitter extends Lanes {
  /** The matrix that each series is written to. */
  readonly series = new Map<string, Register>();
  /** The lists that come with the code. */
  readonly tables = new Map<Register, Table>();
  /** What is set at each `break` of the innermost loop. */
  private breaks: Assigned[] = [];

  constructor(
    alive: string | undefined,
    private readonly draws: DrawCompiler | undefined,
  ) {
    super(alive);
  }

  addList(values: ArrayLike<number>): Register {
    const register = this.code.input();
    this.tables.set(register, new Table(Float64Array.from(values)));
    return register;
  }

  /** Emits a whole script. */
  script(statements: readonly Statement[]): void {
    for (const statement of allStatements(statements)) {
      const place = "place" in statement ? statement.place : undefined;
      for (const name of this.namesSetBy(statement)) {
        if (this.fixed.has(name) || this.arrays.has(name)) {
          throw this.mistake(
            place,
            `${show(name)} is given from outside the script, so it cannot be set`,
            " Choose another name.",
          );
        }
        this.variables.set(name, this.zero);
      }
      if (this.variables.size > MAX_VARIABLES) {
        throw this.mistake(
          place,
          `there are more than the limit of ${MAX_VARIABLES} variables`,
          " Reuse some.",
          "limit-exceeded",
        );
      }
      if (statement.kind === "record" && !this.series.has(statement.name))
        this.series.set(statement.name, this.code.input());
    }
    this.block(statements);
    this.code.steps.unshift(...this.exponentials.prelude);
  }

  private namesSetBy(statement: Statement): string[] {
    if (statement.kind === "assign") return [statement.name];
    if (statement.kind === "draw") return this.draws?.namesOf(statement) ?? [];
    if (statement.kind === "loop") return "name" in statement.over ? [statement.over.name] : [];
    if (statement.kind === "output") return [outputName(statement.name), presenceName(statement.name)];
    return statement.kind === "record" ? [recordCountName(statement.name)] : [];
  }

  private block(statements: readonly Statement[]): void {
    for (let from = 0, to = 0; from < statements.length; from = to) {
      while (to < statements.length && !mayBreak(statements[to++]));
      const run = (): void => statements.slice(from, to).forEach((statement) => this.statement(statement));
      if (from === 0) run();
      // What follows a `break` runs in the other lanes. The lanes that left it read nothing more in this loop.
      else this.branches(this.variables.get(BROKEN)!, () => (this.assigned = undefined), run);
    }
  }

  private statement(statement: Statement): void {
    if (this.code.steps.length > MAX_STEPS) {
      const message = `The script compiles to more than the limit of ${MAX_STEPS} operations. Flatten it, or use fewer variables.`;
      throw new WasmonteError("limit-exceeded", message);
    }
    switch (statement.kind) {
      case "assign":
        return this.set(statement.name, this.evaluate(statement.value));
      case "draw":
        return this.draw(statement);
      case "if":
        return this.branches(
          this.evaluate(statement.condition),
          () => this.block(statement.then),
          () => this.block(statement.otherwise),
        );
      case "loop":
        return this.loop(this.headerOf(statement), statement.body, () => this.block(statement.body));
      case "break":
        this.variables.set(BROKEN, this.one);
        this.breaks.push(this.assigned);
        return (this.assigned = undefined);
      case "output":
        return this.output(statement.name, statement.value, statement.condition);
      case "record":
        return this.record(statement.name, this.evaluate(statement.value));
      case "schedule":
        return this.schedule(statement.events, statement.order);
    }
  }

  private draw(statement: DrawStatement): void {
    if (!this.draws)
      throw errorAt(statement.place, "a draw is not allowed here", " The model makes the random numbers.");
    const values = this.draws.emit(this, statement);
    this.draws.namesOf(statement).forEach((name, i) => this.set(name, values[i]));
  }

  private output(name: string, value: Expression, condition: Expression | undefined): void {
    const give = (): void => {
      this.set(outputName(name), this.evaluate(value));
      this.set(presenceName(name), this.one);
    };
    if (condition) this.branches(this.evaluate(condition), give, () => {});
    else give();
  }

  private record(name: string, value: Register): void {
    const count = this.code.apply("+", this.variables.get(recordCountName(name))!, this.one);
    this.variables.set(recordCountName(name), count);
    this.code.effect("Store", this.series.get(name)!, this.code.apply("if", this.mask, count, this.zero), value);
  }

  private branches(truth: Register, then: () => void, otherwise: () => void): void {
    const { code, mask, variables, assigned } = this;
    const condition = this.settled(truth);
    const masks = [this.both(mask, condition), code.apply("if", condition, this.zero, mask)];
    const [first, second] = [then, otherwise].map((emit, i) => {
      Object.assign(this, { mask: masks[i], variables: new Map(variables), assigned: copyOf(assigned) });
      code.when(masks[i], emit);
      return { variables: this.variables, assigned: this.assigned };
    });
    Object.assign(this, { mask, variables, assigned: meet(first.assigned, second.assigned) });
    for (const name of variables.keys()) {
      const [a, b] = [first.variables.get(name)!, second.variables.get(name)!];
      variables.set(name, a === b ? a : code.apply("if", condition, a, b));
    }
  }

  private headerOf({ over, place }: LoopStatement): Header {
    const { code } = this;
    if ("while" in over) return { test: () => this.evaluate(over.while), place };
    if ("list" in over) {
      const { register, length = 0 } = this.list(over.list);
      const enter = (turn: Register): void =>
        this.set(over.name, code.step("Entry", register, code.apply("+", turn, this.one)));
      return { ...this.counted(length), enter, name: over.name, place };
    }
    const [from, to] = [over.from, over.to].map((bound) => this.evaluate(bound));
    const span = code.apply("-", to, from);
    const error = (): WasmonteError => errorAt(place, "a bound of the loop is not a number", "", "not-finite");
    this.require(code.apply("==", span, span), span, error);
    const enter = (turn: Register): void => this.set(over.name, code.apply("+", from, turn));
    const fixed = code.constants.get(span);
    if (fixed !== undefined && fixed < Infinity)
      return { ...this.counted(Math.max(Math.floor(fixed) + 1, 0) || 0), enter, name: over.name, place };
    return { test: (turn) => code.apply("<=", turn, span), enter, name: over.name, place };
  }

  private counted(turns: number): Header {
    return { test: (turn) => this.code.apply("<", turn, this.code.constant(turns)), turns };
  }

  /**
   * The variables run on in every lane, so that a counter stays a scalar. Each has a second register, which stops
   * following it when the lane leaves the loop, and which is dropped if nothing reads it.
   */
  private loop({ test, enter, turns, name, place }: Header, statements: readonly Statement[], body: () => void): void {
    const { code, mask, variables, assigned, breaks } = this;
    const endsTogether = turns !== undefined && !statements.some(mayBreak);
    // A count that has run out stays run out, so only a `while` or a `break` has to remember who left.
    const remembers = (name === undefined && turns === undefined) || statements.some(mayBreak);
    const names = new Set(allStatements(statements).flatMap((statement) => this.namesSetBy(statement)));
    if (name !== undefined) names.add(name);
    const copies = (): Map<string, Register> =>
      new Map([...names].map((each) => [each, code.mutable(variables.get(each)!)]));
    const carried = copies();
    const kept = endsTogether ? carried : copies();
    const [turn, running] = [code.mutable(this.zero), code.mutable(this.one)];
    const runsOnce = code.constants.get(test(this.zero));
    const exits: Assigned[] = runsOnce ? [] : [assigned];

    const runaway = (): never => {
      const problem = `the loops have passed the limit of ${MAX_TURNS} turns or ${MAX_WORK} operations`;
      throw this.mistake(place, problem, " Check that this one can end.", "limit-exceeded");
    };
    code.loop((goOnIf) => {
      Object.assign(this, {
        variables: new Map([...variables, ...carried]),
        assigned: copyOf(assigned),
        breaks: exits,
      });
      this.variables.set(BROKEN, this.zero);
      if (remembers) this.mask = this.both(mask, running);
      const passes = test(turn);
      const goes = endsTogether ? passes : this.settled(remembers ? this.both(running, passes) : passes);
      if (!endsTogether) this.mask = this.both(mask, goes);
      if (endsTogether) goOnIf(turn, code.constant(turns));
      else goOnIf(this.live);
      enter?.(turn);
      if (this.draws) this.draws.inLoop(this, turn, turns, body);
      else body();
      if (!code.constants.get(passes)) exits.push(this.assigned);

      const next = new Map([[turn, code.apply("+", turn, this.one)]]);
      next.set(running, code.apply("if", this.variables.get(BROKEN)!, this.zero, goes));
      for (const each of names) {
        const value = this.variables.get(each)!;
        next.set(carried.get(each)!, value);
        if (!endsTogether) next.set(kept.get(each)!, code.apply("if", goes, value, kept.get(each)!));
      }
      code.assign(next);
    }, runaway);
    Object.assign(this, { mask, variables, breaks, assigned: assigned && exits.reduce(meet, undefined) });
    for (const [each, register] of kept) variables.set(each, register);
  }

  private schedule(events: readonly Statement[][], order: readonly number[]): void {
    const { code } = this;
    const list = this.addList(order);
    let due = this.zero;
    const enter = (turn: Register): void => void (due = code.step("Entry", list, code.apply("+", turn, this.one)));
    // Taken in the order of their first turns, each can count on what those before it set.
    const [first, ...others] = new Set(order);
    let { assigned } = this;
    const runIfDue = (index: number, otherwise = (): void => {}): void => {
      const run = (): void => {
        this.assigned = copyOf(assigned);
        this.block(events[index]);
        assigned = this.assigned;
      };
      this.branches(code.apply("==", due, code.constant(index)), run, otherwise);
      this.assigned = assigned;
    };
    // The first is usually the most frequent, so it passes over the rest in one jump.
    const body = (): void => runIfDue(first, () => others.forEach((index) => runIfDue(index)));
    if (order.length > 0) this.loop({ ...this.counted(order.length), enter }, events.flat(), body);
  }
}
