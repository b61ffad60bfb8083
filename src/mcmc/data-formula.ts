// A formula over data: assignments, and then an expression in which `sum(…)` adds a term over the rows of some lists.
import { invalid, show, type WasmonteError } from "../errors.js";
import { type Expression, freeVariables, type Scope, variable } from "../expression/index.js";
import { MAX_LENGTH, Parser } from "../expression/parse.js";
import type { Token } from "../expression/tokens.js";
import { LINE_END, tokenizeScript } from "../script/tokens.js";

const MAX_SUMS = 100;

export type DataLists = Readonly<Record<string, Float64Array>>;

export interface ParsedSum {
  /** The variable that stands for it. No user can write such a name. */
  name: string;
  term: Expression;
  /** The lists in the term: at least one, and all of one length. */
  lists: string[];
}

class DataParser extends Parser {
  /** Each comes after the sums that its term reads. */
  readonly sums: ParsedSum[] = [];
  private readonly assigned = new Map<string, Expression>();

  constructor(
    source: string,
    private readonly given: Scope,
    private readonly data: DataLists,
  ) {
    const tokens = tokenizeScript(source, false);
    super(source, { ...given, variables: [...given.variables, ...Object.keys(data)] }, tokens);
  }

  formula(): Expression {
    while (this.tokens[this.index + 1]?.text === "=" && this.next.kind === "name") this.assignment();
    const start = this.next;
    const tree = this.parse();
    const [list] = this.listsIn(tree);
    if (list === undefined) return tree;
    throw this.mistake(
      start,
      `the list ${show(list)} is used outside sum()`,
      " Put each term that reads data in sum(...).",
    );
  }

  protected override unexpected(wanted: string): WasmonteError {
    if (this.next.text !== LINE_END) return super.unexpected(wanted);
    return this.mistake(
      this.next,
      `expected ${wanted} at the end of this line`,
      " To go on in the next line, end this one with its operator.",
    );
  }

  protected override named(token: Token): Expression {
    return this.assigned.get(token.text) ?? super.named(token);
  }

  protected override application(token: Token): Expression {
    if (token.text !== "sum") return super.application(token);
    const term = this.nested(() => this.conditional());
    this.expect(")");
    const lists = this.listsIn(term);
    if (lists.length === 0)
      throw this.mistake(token, "this sum reads no list of data", " Multiply by the count instead.");
    const { length } = this.data[lists[0]];
    const odd = lists.find((name) => this.data[name].length !== length);
    if (odd !== undefined) {
      throw invalid(`data.${odd}.length`, this.data[odd].length, `${length}, like data.${lists[0]} in the same sum`);
    }
    if (this.sums.length === MAX_SUMS) throw this.mistake(token, `the limit is ${MAX_SUMS} sums`, " Join some.");
    const name = `sum ${this.sums.length}`;
    this.sums.push({ name, term, lists });
    return variable(name);
  }

  private assignment(): void {
    const token = this.next;
    const { variables, parameters = {} } = this.given;
    if (variables.includes(token.text) || [parameters, this.data].some((each) => Object.hasOwn(each, token.text))) {
      throw this.mistake(
        token,
        `${token.text} is a coordinate, a parameter or a list, and cannot be set`,
        " Use another name.",
      );
    }
    this.index += 2;
    this.assigned.set(token.text, this.conditional());
    if (!this.take(LINE_END, ";")) throw this.unexpected("the statement's end, and after it the density");
    while (this.take(LINE_END, ";"));
  }

  private listsIn(tree: Expression): string[] {
    return freeVariables(tree).filter((name) => Object.hasOwn(this.data, name));
  }
}

/** The formula's tree, in the scope's variables and the names of its sums. */
export function parseOverData(text: string, scope: Scope, data: DataLists): { tree: Expression; sums: ParsedSum[] } {
  if (text.length > MAX_LENGTH)
    throw invalid(scope.field, text, `at most ${MAX_LENGTH} characters long`, "limit-exceeded");
  const taken = Object.keys(data).find(
    (name) => scope.variables.includes(name) || Object.hasOwn(scope.parameters ?? {}, name),
  );
  if (taken !== undefined) {
    throw invalid(
      "data's names",
      taken,
      "apart from those of the coordinates and the parameters (start can name the coordinates)",
    );
  }
  const parser = new DataParser(text, scope, data);
  const tree = parser.formula();
  if (parser.sums.length === 0)
    throw invalid(scope.field, text, "a formula with a sum(...) over the data, since data is given");
  return { tree, sums: parser.sums };
}
