// Statements, on top of the parser of expressions. Names are left for the compiler to look up.
import { invalid, show, type WasmonteError } from "../errors.js";
import { MAX_NESTING, Parser } from "../expression/parse.js";
import type { Token } from "../expression/tokens.js";
import type { Expression } from "../expression/tree.js";
import { suggestion } from "../validation/suggest.js";
import { type DrawStatement, errorAt, type Reference, type SourcePlace, type Statement } from "./syntax.js";
import { LINE_END, tokenizeScript } from "./tokens.js";

/** Characters in a script. */
const MAX_SCRIPT_LENGTH = 50_000;

/** What a host's statement reads after its keyword. */
export interface StatementReader {
  /** That of the keyword. */
  place: SourcePlace;
  formula(): Expression;
  /** Moves past the next token if it is this word. */
  take(word: string): boolean;
}

export interface ScriptDialect {
  /** What messages call the text, such as `"script"`. */
  field: string;
  /** The host's own statements by keyword, each expanded into others. One called `output` or `record` replaces ours. */
  statements?: Readonly<Record<string, (reader: StatementReader) => Statement[]>>;
  /** Names that the host sets, and the script may only read. */
  readOnly?: readonly string[];
}

const RESERVED = ["if", "else", "for", "while", "break"];
const KEYWORDS = [...RESERVED, "output", "record"];
const DECLARATION = " A variable needs no declaration: write x = 1.";
/** Habits from other languages. */
const HINTS: ReadonlyMap<string, string> = new Map([
  ...["let", "const", "var"].map((word): [string, string] => [word, DECLARATION]),
  ["elif", ' Write "else if".'],
  ["return", " Write output name = value."],
  ["continue", ' Put the rest of the loop in an "if".'],
  ["#", ' A comment starts with "//".'],
  [":", ' Put a block between "{" and "}", and write a range as 1..10.'],
  ["else", ' An "else" follows the "}" of an "if".'],
  ["}", ' Check that each "}" has its "{".'],
]);

class ScriptParser extends Parser {
  private loops = 0;

  constructor(
    source: string,
    private readonly dialect: ScriptDialect,
    /** Set for the library's own text. */
    private readonly fillers?: Readonly<Record<string, Expression>>,
  ) {
    super(source, { variables: [], field: dialect.field }, tokenizeScript(source, fillers !== undefined));
  }

  script(): Statement[] {
    const statements = this.statements();
    if (this.next.kind !== "end") throw this.unexpected("a statement");
    return statements;
  }

  formula(): Expression {
    const formula = this.conditional();
    this.take(LINE_END);
    if (this.next.kind !== "end") throw this.unexpected("an operator");
    return formula;
  }

  private statements(): Statement[] {
    const statements: Statement[] = [];
    for (;;) {
      while (this.take(LINE_END, ";"));
      if (this.atBlockEnd) return statements;
      statements.push(...this.statement());
      const endsInBlock = this.tokens[this.index - 1].text === "}";
      if (!endsInBlock && !this.atBlockEnd && !this.take(LINE_END, ";"))
        throw this.unexpected("an operator or the statement's end");
    }
  }

  private get atBlockEnd(): boolean {
    return this.next.kind === "end" || this.next.text === "}";
  }

  private statement(): Statement[] {
    const token = this.next;
    const place = this.placeOf(token);
    if (token.kind !== "name") throw this.unexpected("a statement");
    if (["=", "~"].includes(this.tokens[this.index + 1].text)) {
      const name = this.target();
      if (this.take("~")) return [this.draw(name)];
      this.expect("=");
      return [{ kind: "assign", name, value: this.conditional(), place }];
    }
    const { statements = {} } = this.dialect;
    this.index++;
    if (Object.hasOwn(statements, token.text)) {
      return statements[token.text]({ place, formula: () => this.conditional(), take: (word) => !!this.take(word) });
    }
    if (token.text === "if") return [this.branches()];
    if (token.text === "for" || token.text === "while") return [this.loop(token)];
    if (token.text === "break") {
      if (this.loops === 0) throw this.mistake(token, "break is outside any loop");
      return [{ kind: "break" }];
    }
    if (token.text === "output" || token.text === "record") {
      const name = this.name(`a name for the ${token.text === "output" ? "output" : "series"}`).text;
      if (!this.take("=")) throw this.unexpected('"="', ` Write ${token.text} ${name} = ${name}, or any other value.`);
      const value = this.conditional();
      if (token.text === "record") return [{ kind: "record", name, value, place }];
      return [{ kind: "output", name, value, condition: this.take("if") && this.conditional(), place }];
    }
    throw this.mistake(token, `expected a statement but found ${show(token.text)}`, this.remedyFor(token.text));
  }

  private remedyFor(word: string): string {
    const { text } = this.next;
    if (["+", "-", "*", "/"].includes(text)) return ` Write ${word} = ${word} ${text} ... in full.`;
    if (text === "[") return " A list comes from data, and cannot be changed. Use record for a series.";
    const keywords = [...KEYWORDS, ...Object.keys(this.dialect.statements ?? {})];
    return (
      HINTS.get(word) ?? (suggestion(word, keywords) || ` Write ${word} = ... to set it, or ${word} ~ ... to draw it.`)
    );
  }

  private branches(): Statement {
    const condition = this.conditional();
    const then = this.block();
    if (this.next.text === LINE_END && this.tokens[this.index + 1].text === "else") this.index++;
    if (!this.take("else")) return { kind: "if", condition, then, otherwise: [] };
    return {
      kind: "if",
      condition,
      then,
      otherwise: this.take("if") ? [this.nested(() => this.branches())] : this.block(),
    };
  }

  private loop(keyword: Token): Statement {
    const over = keyword.text === "while" ? { while: this.conditional() } : this.range();
    this.loops++;
    const body = this.block();
    this.loops--;
    return { kind: "loop", over, body, place: this.placeOf(keyword) };
  }

  private range(): { name: string; from: Expression; to: Expression } | { name: string; list: Reference } {
    const name = this.target();
    if (!this.take("in")) throw this.unexpected('"in"', " Write for i in 1..10 { ... }.");
    const from = this.sum();
    if (this.take("..")) return { name, from, to: this.sum() };
    const list = from as Reference;
    if (from.kind === "variable" && !list.index && !list.isLength) return { name, list };
    throw this.unexpected('".."', " Write a range as 1..10.");
  }

  private block(): Statement[] {
    this.take(LINE_END);
    const opening = this.next;
    this.expect("{");
    const statements = this.nested(() => this.statements());
    if (!this.take("}")) throw this.mistake(opening, 'this "{" has no "}"');
    return statements;
  }

  private draw(name: string): DrawStatement {
    const token = this.name("a distribution or an input");
    const statement: DrawStatement = { kind: "draw", name, source: token.text, place: this.placeOf(token) };
    if (!this.take("(")) return statement;
    statement.arguments = [];
    if (this.take(")")) return statement;
    do {
      const isNamed = this.next.kind === "name" && ["=", ":"].includes(this.tokens[this.index + 1].text);
      const field = isNamed ? this.next.text : undefined;
      if (isNamed) this.index += 2;
      statement.arguments.push({ name: field, value: this.conditional() });
    } while (this.take(","));
    this.expect(")");
    return statement;
  }

  private name(wanted: string): Token {
    if (this.next.kind !== "name") throw this.unexpected(wanted);
    return this.tokens[this.index++];
  }

  private target(): string {
    const token = this.name("a name");
    if (RESERVED.includes(token.text) || this.dialect.readOnly?.includes(token.text)) {
      throw this.mistake(token, `${show(token.text)} cannot be set`, " Choose another name.");
    }
    return token.text;
  }

  protected override named(token: Token): Expression {
    if (this.fillers && Object.hasOwn(this.fillers, token.text)) return this.fillers[token.text];
    const reference: Reference = { kind: "variable", name: token.text, place: this.placeOf(token) };
    if (this.take("[")) {
      reference.index = this.nested(() => this.conditional());
      this.expect("]");
    }
    return reference;
  }

  protected override application(token: Token): Expression {
    if (token.text === "range") throw this.mistake(token, 'unknown function "range"', " Write a range as 1..10.");
    if (token.text !== "length") return super.application(token);
    const list = this.name("the name of a list");
    this.expect(")");
    const reference: Reference = { kind: "variable", name: list.text, place: this.placeOf(list), isLength: true };
    return reference;
  }

  protected override unexpected(wanted: string, remedy = HINTS.get(this.next.text)): WasmonteError {
    const { kind, text } = this.next;
    if (kind === "end" || text === LINE_END) return this.mistake(this.next, `expected ${wanted}`, remedy);
    if (remedy === undefined && wanted.startsWith("a") && !wanted.startsWith("a statement"))
      return super.unexpected(wanted);
    const hint = text === "=" ? ' Write "==" to compare.' : remedy;
    return this.mistake(this.next, `expected ${wanted} but found ${show(text)}`, hint);
  }

  protected override tooDeep(): WasmonteError {
    const problem = `it nests deeper than the limit of ${MAX_NESTING} levels`;
    return errorAt(this.placeOf(this.next), problem, " Flatten it.", "limit-exceeded");
  }

  protected override mistake(token: Token, problem: string, remedy?: string): WasmonteError {
    return errorAt(this.placeOf(token), problem, remedy);
  }

  private placeOf({ start }: Token): SourcePlace {
    return { field: this.dialect.field, source: this.source, start };
  }
}

function parserOf(text: string, dialect: ScriptDialect): ScriptParser {
  if (typeof text !== "string") throw invalid(dialect.field, text, "a script in a string");
  if (text.length > MAX_SCRIPT_LENGTH) {
    throw invalid(dialect.field, text, `at most ${MAX_SCRIPT_LENGTH} characters long`, "limit-exceeded");
  }
  return new ScriptParser(text, dialect);
}

/** The statements of a user's text, or an error with the line and column of the mistake. */
export function parseScript(text: string, dialect: ScriptDialect): Statement[] {
  return parserOf(text, dialect).script();
}

/** A user's expression in the names of a script. */
export function parseFormula(text: string, field: string): Expression {
  return parserOf(text, { field }).formula();
}

/** Statements of the library's own. Names that start with `$` are hidden from users, and `fillers` replace their names. */
export function template(text: string, fillers: Readonly<Record<string, Expression>> = {}): Statement[] {
  return new ScriptParser(text, { field: "template" }, fillers).script();
}
