// The names that a user may write.
import { call, type Expression, number, type Operation, OPERATIONS } from "./tree.js";

export interface NamedFunction {
  /** How many arguments it takes. */
  arity: number | "many";
  expand(...operands: Expression[]): Expression;
}

/** log √(2π). */
const LOG_ROOT_TWO_PI = 0.9189385332046728;

function primitive(operation: Operation): NamedFunction {
  return { arity: OPERATIONS[operation][0], expand: (...operands) => call(operation, ...operands) };
}

function variadic(operation: Operation): NamedFunction {
  return { arity: "many", expand: (...operands) => operands.reduce((a, b) => call(operation, a, b)) };
}

function derived(expand: NamedFunction["expand"]): NamedFunction {
  return { arity: expand.length, expand };
}

function logBeta(a: Expression, b: Expression): Expression {
  return call("-", call("+", call("logGamma", a), call("logGamma", b)), call("logGamma", call("+", a, b)));
}

function listFunctions(): ReadonlyMap<string, NamedFunction> {
  const unnamed = ["copy", "negate", "and", "or"];
  const named = (Object.keys(OPERATIONS) as Operation[]).filter((name) => /^\w/.test(name) && !unnamed.includes(name));
  return new Map(
    Object.entries({
      ...Object.fromEntries(named.map((name) => [name, primitive(name)])),
      min: variadic("min"),
      max: variadic("max"),
      pow: primitive("^"),
      ln: primitive("log"),
      arcsin: primitive("asin"),
      arccos: primitive("acos"),
      arctan: primitive("atan"),
      lgamma: primitive("logGamma"),
      beta: derived((a, b) => call("exp", logBeta(a, b))),
      logBeta: derived(logBeta),
      normalPdf: derived((x) =>
        call("exp", call("-", call("*", number(-0.5), call("^", x, number(2))), number(LOG_ROOT_TWO_PI))),
      ),
    }),
  );
}

// Maps, unlike objects, inherit no names such as "constructor".
export const FUNCTIONS = /* @__PURE__ */ listFunctions();

export const CONSTANTS: ReadonlyMap<string, number> = /* @__PURE__ */ new Map([
  ["pi", Math.PI],
  ["π", Math.PI],
  ["e", Math.E],
  ["Infinity", Infinity],
]);
