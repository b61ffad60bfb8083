import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { WasmonteError } from "../../src/errors.js";
import { differentiate, freeVariables, logOf, parametersField, printExpression } from "../../src/expression/index.js";
import { MAX_LENGTH, MAX_NESTING } from "../../src/expression/parse.js";
import { refusal } from "../support/refusal.js";
import { EVERY_OPERATION, parse, trees, valueOf } from "./trees.js";

describe("the grammar", () => {
  test.each([
    ["-x^2", -9],
    ["-2^2", -4],
    ["2^x^2", 512],
    ["2^-x", 0.125],
    ["2**-x**2", 1 / 512],
    ["2^-1*4", 2],
    ["10-x-2", 5],
    ["12/x/2", 2],
    ["1+2*x", 7],
    ["--x", 3],
    ["+x", 3],
    [".5e1 + 1.", 6],
    ["1 < x < 2", 0],
    ["1 < x <= 3", 1],
    ["x >= 4", 0],
    ["x > 2 and x != 3", 0],
    ["x > 2 || x < 0 && 0", 1],
    ["not x < 2", 1],
    ["!x + 1", 1],
    ["x < 1 ? 10 : x < 4 ? 20 : 30", 20],
    ["if(x == 3, 1, 2)", 1],
    ["min(5, x, 4) + max(1, 2, x, 0)", 6],
    ["2*pi", 2 * Math.PI],
    ["ln(e)", 1],
    ["−x × 2 ÷ 4 – 1", -2.5],
    ["x² · 2⁻¹", 4.5],
    ["x\u00a0≥\u200b3", 1],
    ["1e−1*π", 0.1 * Math.PI],
  ])("%s is %d at x = 3", (text, value) => expect(valueOf(parse(text), 3)).toBe(value));

  test("parameters become numbers, and may hide a constant or share a function's name", () => {
    const tree = parse("S_12*y + e + gamma*gamma(μ)", { S_12: 2, e: 10, gamma: 100, μ: 4 });
    expect(freeVariables(tree)).toEqual(["y"]);
    expect(valueOf(tree, 0, 1)).toBe(612);
    expect(() => parse("x", { x: 1 })).toThrow(refusal("invalid-argument", "cannot be a parameter"));
    const accepted = [{ a: 1 }, { a: NaN }, { a: "1" }, { "a b": 1 }, { and: 1 }, [1]].map(parametersField().accepts);
    expect(accepted).toEqual([true, false, false, false, false, false]);
  });

  test("printing and parsing are inverses", () => {
    fc.assert(
      fc.property(trees(EVERY_OPERATION, fc.double({ noNaN: true })), (tree) => {
        expect(parse(printExpression(tree))).toEqual(tree);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});

describe("a mistake", () => {
  test.each([
    ["2x", /position 2 .*"\*" to multiply/],
    ["x(1+x)", "Write x*(...)"],
    ["exq(x)", /position 1 .*Did you mean "exp"/],
    ["1 + X", /position 5 .*Did you mean "x"/],
    ["exp(x", 'expected ")" at the end'],
    ["x)", "position 2"],
    ["", "at the end"],
    ["x = 1", '"=="'],
    ["|x|", "abs(x)"],
    ["np.exp(x)", "no prefix"],
    ["sin x", "sin(...)"],
    ["log(x, 2)", "takes 1 argument but has 2"],
    ["0,5*x", "point"],
    ["1e999", "too large"],
    ["x ? 1", 'expected ":"'],
    ["constructor", "unknown name"],
    ["__proto__", "unknown name"],
    ["toString(x)", "unknown function"],
  ])("in %j is explained", (text, message) =>
    expect(() => parse(text)).toThrow(refusal("invalid-expression", message)),
  );

  test("past the limits is refused, and anything within them works", () => {
    const bracketed = (depth) => `${"(".repeat(depth)}x${")".repeat(depth)}`;
    expect(valueOf(parse(bracketed(MAX_NESTING)), 2)).toBe(2);
    for (const text of [bracketed(MAX_NESTING + 1), `${"-".repeat(5000)}x`, `${"x^".repeat(5000)}x`, "x".repeat(1e7)]) {
      expect(() => parse(text)).toThrow(refusal("limit-exceeded"));
    }
    const terms = MAX_LENGTH / 2;
    const longest = parse(Array(terms).fill("x").join("+"));
    expect(valueOf(longest, 2)).toBe(2 * terms);
    expect(valueOf(differentiate(longest, "x"))).toBe(terms);
    expect(valueOf(logOf(longest), 1)).toBeCloseTo(Math.log(terms), 12);
  });

  test("any text gives a value or a WasmonteError", () => {
    const pieces = fc.constantFrom(
      ..."x y 1 2.5 e ( ) , + - * / ^ ** < = ! ? : ² ⁻ . and not exp( max( if( \ud800".split(" "),
      " ",
    );
    const texts = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: pieces, maxLength: 8 }));
    fc.assert(
      fc.property(texts, (text) => {
        try {
          return typeof valueOf(parse(text)) === "number";
        } catch (error) {
          return error instanceof WasmonteError;
        }
      }),
      { seed: 2, numRuns: 3000 },
    );
  });
});
