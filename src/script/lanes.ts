// What the compiler knows at one point of a script: the variables' registers, and which lanes are live.
//
// Every lane computes everything. A mask matters only where two ways join, where a loop ends, and for errors.
import { type ErrorCode, show, type WasmonteError } from "../errors.js";
import { CONSTANTS, FUNCTIONS } from "../expression/functions.js";
import { Code, type Register } from "../expression/index.js";
import { call, type Expression, foldTree, number, variable } from "../expression/tree.js";
import { suggestion } from "../validation/suggest.js";
import { Exponentials } from "./exponentials.js";
import { errorAt, type Reference, type SourcePlace } from "./syntax.js";

/** A list has a length that is known now. A matrix, which only a host names, has a row for each entry. */
export interface ScriptArray {
  register: Register;
  length?: number;
}

const NOWHERE: SourcePlace = { field: "script", source: "", start: 0 };

/** Each `list[i]` of a formula, with the condition under which its value is used, so that `i > 1 ? x[i - 1] : 0` is no error. */
function guardedEntries(formula: Expression): [Reference, Expression][] {
  const entries: [Reference, Expression][] = [];
  const seen = new Set<Expression>();
  const pending: [Expression, Expression][] = [[formula, number(1)]];
  for (let top; (top = pending.pop());) {
    const [node, guard] = top;
    if (seen.has(node)) continue;
    seen.add(node);
    if (node.kind === "variable" && (node as Reference).index) entries.push([node, guard]);
    if (node.kind !== "call") continue;
    const { operation, operands } = node;
    const [holds, fails] = [call("if", operands[0], guard, number(0)), call("if", operands[0], number(0), guard)];
    const guards =
      operation === "if" ? [holds, fails] : operation === "and" ? [holds] : operation === "or" ? [fails] : [];
    for (let i = operands.length - 1; i >= 0; i--) pending.push([operands[i], guards[i - 1] ?? guard]);
  }
  return entries;
}

export class Lanes {
  readonly code = new Code();
  readonly exponentials = new Exponentials(this.code);
  readonly zero = this.code.constant(0);
  readonly one = this.code.constant(1);
  /** Names that the script cannot set: parameters, and the host's inputs. */
  readonly fixed = new Map<string, Register>();
  readonly arrays = new Map<string, ScriptArray>();
  /** Every variable that the script sets anywhere, with its value here. */
  variables = new Map<string, Register>();
  /** Those that are set on every way to this point; or nothing, if there is no way. */
  assigned: Set<string> | undefined = new Set();
  /** Not 0 in the lanes that reach this point. */
  mask = this.one;

  /** In the lanes where the variable `alive` is 0, the script goes on, but has no errors and holds up no loop. */
  constructor(private readonly alive?: string) {}

  set(name: string, value: Register): void {
    this.variables.set(name, value);
    this.assigned?.add(name);
  }

  /** A formula that stands for a register. */
  named(register: Register): Expression {
    this.fixed.set(`$${register}`, register);
    return variable(`$${register}`);
  }

  /** `a` and `b`, as a mask. It costs nothing where the lanes of either agree. */
  both(a: Register, b: Register): Register {
    return a === this.one ? b : this.code.apply("if", b, a, this.zero);
  }

  /** A condition as a scalar, if its lanes agree when the script runs. */
  settled(condition: Register): Register {
    return this.code.constants.has(condition) ? condition : this.code.step("Settle", condition);
  }

  get live(): Register {
    return this.alive !== undefined && this.assigned?.has(this.alive)
      ? this.both(this.mask, this.variables.get(this.alive)!)
      : this.mask;
  }

  /** Ends the run with an error if `holds` is 0 in a live lane. `error` gets that lane's `value`. */
  require(holds: Register, value: Register, error: (value: number) => WasmonteError, mask = this.live): void {
    const { code } = this;
    const fails = code.apply("if", this.settled(holds), this.zero, mask);
    if (fails === this.zero) return;
    code.when(fails, () =>
      code.call(
        (kernel, [flags, values], _, count) => {
          throw error(
            kernel.read(
              values,
              kernel.view(flags, count).findIndex((flag) => flag !== 0),
            ),
          );
        },
        [fails, value],
      ),
    );
  }

  /** The register of a formula's value. */
  evaluate(formula: Expression, mask?: Register): Register {
    const { code } = this;
    const done = new Map<Expression, Register>();
    const valueOf = (tree: Expression): Register =>
      foldTree<Register>(
        tree,
        (node, operands) => {
          if (node.kind === "call") return this.exponentials.apply(node.operation, operands);
          if (node.kind === "number") return code.constant(node.value);
          const reference = node as Reference;
          if (!reference.index)
            return reference.isLength ? code.constant(this.list(reference).length!) : this.read(reference);
          const { register, length } = this.list(reference);
          // A guard comes before its entry in the text, so it has been evaluated.
          const guarded = this.both(mask ?? this.live, valueOf(guards.get(reference)!));
          const index = this.evaluate(reference.index, guarded);
          const entry = code.step(length === undefined ? "View" : "Entry", register, index);
          // A host keeps within its own lists.
          if (length !== undefined && !reference.name.startsWith("$"))
            this.requireEntry(reference, entry, index, guarded);
          return entry;
        },
        done,
      );
    const guards = new Map(this.arrays.size > 0 ? guardedEntries(formula) : []);
    return valueOf(formula);
  }

  /** A list holds no NaN, so that is how an entry says that it is missing. */
  private requireEntry(reference: Reference, entry: Register, index: Register, mask: Register): void {
    const { name, place = NOWHERE } = reference;
    const remedy = ` An index of ${name} is a whole number from 1 to ${this.list(reference).length}.`;
    const error = (at: number): WasmonteError =>
      errorAt(place, `${name}[${at}] does not exist`, remedy, "invalid-argument");
    this.require(this.code.step("==", entry, entry), index, error, mask);
  }

  list({ name, place }: Reference): ScriptArray {
    const array = this.arrays.get(name);
    if (array) return array;
    const remedy = suggestion(name, [...this.arrays.keys()]) || " A list comes from data.";
    throw this.mistake(place, `${show(name)} is not a list`, remedy);
  }

  read({ name, place }: Reference): Register {
    const register = this.variables.get(name);
    if (register !== undefined) {
      if (!this.assigned || this.assigned.has(name)) return register;
      throw this.mistake(
        place,
        `${show(name)} may not be set yet`,
        ` Give it a value first, such as ${name} = 0, outside any "if" or loop.`,
      );
    }
    if (this.fixed.has(name)) return this.fixed.get(name)!;
    if (this.arrays.has(name)) throw this.mistake(place, `${show(name)} is a list`, ` Write ${name}[i] for an entry.`);
    if (CONSTANTS.has(name)) return this.code.constant(CONSTANTS.get(name)!);
    if (FUNCTIONS.has(name)) throw this.mistake(place, `${name} has no arguments`, ` Write ${name}(...).`);
    const known = [...this.variables.keys(), ...this.fixed.keys(), ...this.arrays.keys()].filter(
      (each) => !each.startsWith("$"),
    );
    const remedy = /^(true|false)$/i.test(name)
      ? " Write 1 for true and 0 for false."
      : suggestion(name, [...known, "pi", "Infinity"]);
    throw this.mistake(place, `unknown name ${show(name)}`, remedy || " Set it first, or make it a parameter.");
  }

  mistake(place: SourcePlace | undefined, problem: string, remedy?: string, code?: ErrorCode): WasmonteError {
    return errorAt(place ?? NOWHERE, problem, remedy, code);
  }
}
