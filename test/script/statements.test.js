import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { WasmonteError } from "../../src/errors.js";
import { withKernel } from "../../src/kernel/kernel.js";
import { compileScript, liveNames, template } from "../../src/script/index.js";
import { LIST, MissingEntry, scripts, VARIABLES } from "./interpreter.js";
import { parse, rowOf, run } from "./run.js";

const GRID = [-1, 0, 1, 2, 3];
const INPUTS = { p: GRID.flatMap((p) => GRID.map(() => p)), q: GRID.flatMap(() => GRID) };

describe("a block of lanes", () => {
  test("agrees with an interpreter that takes one sample at a time", () => {
    const entries = 12;
    // Adding 0 makes −0 into 0, which dropping `x + 0` may change.
    const plain = (values) => values.map((x) => x + 0);
    fc.assert(
      fc.property(scripts, (script) => {
        const onBlock = () => run(script.text, { inputs: INPUTS, data: { list: LIST }, results: VARIABLES, entries });
        let samples;
        try {
          samples = INPUTS.p.map((p, lane) => script.run(p, INPUTS.q[lane]));
        } catch (error) {
          if (!(error instanceof MissingEntry)) throw error;
          return void expect(onBlock).toThrow(/does not exist/);
        }
        const found = onBlock();
        for (const name of VARIABLES) expect(plain(found[name])).toEqual(plain(samples.map((state) => state[name])));
        samples.forEach(({ trail }, lane) => {
          const recorded = trail.slice(0, entries);
          expect(plain(recorded.map((_, k) => found.trail[k][lane]))).toEqual(plain(recorded));
        });
      }),
      { seed: 1, numRuns: 400 },
    );
  });

  test("keeps a NaN, or a missing entry, in a branch that a lane did not take from that lane", () => {
    const text = "x = 0\nif p > 0 { x = log(p) + list[p] } else if p == 0 { x = 7 } else { x = sqrt(-p) }";
    expect(run(text, { inputs: { p: [1, 0, -4] }, data: { list: [5] } }).x).toEqual([5, 7, 2]);
  });

  test("lets a lane that has left a loop hold anything", () => {
    const text = "i = 1; while list[i] < p { i = i + 1 }; x = i";
    expect(run(text, { inputs: { p: [0, 1.5, 3] }, data: { list: [1, 2, 3] } }).x).toEqual([1, 2, 3]);
  });
});

describe("the syntax", () => {
  test.each([
    ["x = 1 + // one\n  2", 3],
    ["x = max(1,\n2\n)", 2],
    ["x = 1\r\nif x > 1 { x = 2 }\r\nelse { x = 3 }", 3],
    ["x = 0; for i in 1..4\n{ x = x + i }", 10],
    ["x = 0; for i in 0.5..2.5 { x = x + i }", 4.5],
    ["x = 0; for i in 1..length(list) { x = x + i * list[i] }", 11],
    ["for x in 1..9 { if x * x > 20 { break } }", 5],
    ["while 1 { y = 2; if y > 1 { x = y; break } }", 2],
    ["e = 2; x = e * pi", 2 * Math.PI],
    ["output = 1; record = 2; x = if(output, record, 0)", 2],
  ])("reads %j", (text, value) => expect(run(text, { data: { list: [3, 4] } }).x).toEqual([value]));

  test.each([
    ["wealth = 1\nx = 2 * welth", /unknown name "welth" at line 2, column 9.*Did you mean "wealth"/],
    ["if p > 0 { y = 1 }\nx = y", /"y" may not be set yet at line 2, column 5/],
    ["for i in 1..p { y = i }; x = y", /"y" may not be set yet/],
    ["for i in 1..3 { if p { break }; y = i }; x = y", /"y" may not be set yet/],
    ["for i in 1..3 { x = x + 1 }", /"x" may not be set yet/],
    ["x = 1\nx += 1", /line 2, column 1.*x = x \+/],
    ["let x = 1", /no declaration/],
    ["whlie p { x = 1 }", /Did you mean "while"/],
    ["if p = 1 { x = 1 }", /"==" to compare/],
    ["for i in 1:3 { x = 1 }", /1\.\.10/],
    ["if p {\n x = 1", /this "{" has no "}" at line 1, column 6/],
    ["x = 2 p", /"\*" to multiply/],
    ["x = 1 # one", /comment starts with/],
    ["break", /outside any loop/],
    ["p = 1", /"p" is given from outside/],
    ["x = list", /list\[i\]/],
    ["x = p[1]", /"p" is not a list/],
    ["x = $broken", /expected a number/],
    ["x = 1\ny = list[p + 2]", /list\[3\] does not exist at line 2, column 5.*from 1 to 2/],
    ["x = list[1.5]", /list\[1.5\] does not exist/],
    ["for x in 1..log(-p) { }", /bound of the loop is not a number/],
  ])("refuses %j", (text, message) => {
    expect(() => run(text, { inputs: { p: [1] }, data: { list: [3, 4] } })).toThrow(message);
  });

  test.each([
    ["length", "x = 1;".repeat(10_000)],
    ["nesting", "if p {".repeat(101)],
    ["nesting of else", `${"if p { } else ".repeat(101)}{ }`],
    ["variables", Array.from({ length: 1001 }, (_, i) => `v${i} = 1`).join(";")],
    ["turns", "x = 0\nwhile x >= 0 { x = x + 1 }"],
  ])("has a limit on %s", (_, text) => {
    expect(() => run(text, { inputs: { p: [1] } })).toThrow(expect.objectContaining({ code: "limit-exceeded" }));
  });

  test("gives a result or a WasmonteError for any text", () => {
    const words =
      "x p list = ~ if else for in while break output record .. { } ( ) [ ] , ; 1 0 + < ? : length // $ and".split(" ");
    const text = fc.array(
      fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...words, "\n", "x = 1\n") }, fc.string({ unit: "binary" })),
    );
    const spliced = fc.tuple(scripts, fc.nat(), text).map(([script, at, parts]) => {
      const cut = at % script.text.length;
      return `${script.text.slice(0, cut)} ${parts.slice(0, 2).join(" ")} ${script.text.slice(cut)}`;
    });
    fc.assert(
      fc.property(
        fc.oneof(
          text.map((parts) => parts.join(" ")),
          spliced,
        ),
        (source) => {
          try {
            run(source, { inputs: { p: [1], q: [2] }, data: { list: LIST } });
          } catch (error) {
            expect(error).toBeInstanceOf(WasmonteError);
          }
        },
      ),
      { seed: 2, numRuns: 600 },
    );
  });
});

describe("a host", () => {
  const marks = [];
  const statements = {
    pay: (reader) => template("$paid = $paid + ($alive ? amount : 0)", { amount: reader.formula() }),
    stop: () => template("$alive = 0"),
    exercise: () => [marks[marks.push(...template("$mark = 1")) - 1]],
  };
  const contract = (events, order) => [
    ...template("$paid = 0; $alive = 1; missed = 0; $date = 0"),
    {
      kind: "schedule",
      order,
      events: [template("$date = $date + 1; S = p + $date"), ...events.map((text) => parse(text, { statements }))],
    },
  ];
  const EVENTS = [
    "level = S",
    "if level > 3 { pay 10 + missed; stop } else { missed = missed + 1 }",
    "pay list[missed]",
  ];

  test("adds statements, and events that share their variables", () => {
    const scope = { inputs: { p: [3, 2, 0] }, data: { list: [0, 0.5] }, results: ["$paid"], alive: "$alive" };
    expect(run(contract(EVENTS, [0, 1, 2, 0, 1, 2, 3]), scope).$paid).toEqual([10, 11, 0.5]);
    expect(() => run(contract(EVENTS, [0, 2, 1]), scope)).toThrow(/"level" may not be set yet/);
  });

  test("may have its exponentials compared by their logarithms, with the same results", () => {
    const text = `A = a * exp(p); B = b * exp(q); worst = min(A / 75, 0.02 * B); best = max(A, B * 2, 90)
      x = (worst >= 1) + 2 * (A <= 75) + 4 * (49 < B) + 8 * (-A < -80) + 16 * (A > 0) + 32 * (A > B) + worst + best`;
    const [plain, quick] = [undefined, ["a", "b"]].map((scales) => {
      const script = compileScript(parse(text), { inputs: ["a", "b", "p", "q"], scales, results: ["x"] });
      return withKernel((kernel) => {
        const inputs = [
          { scalar: 75 },
          { scalar: 50 },
          ...Object.values(INPUTS).map((list) =>
            rowOf(
              kernel,
              list.map((x) => x / 10),
            ),
          ),
        ];
        return kernel.copyOut(script.run(kernel, { count: 25, inputs }).results[0], 25);
      });
    });
    plain.forEach((x, lane) => expect(quick[lane]).toBeCloseTo(x, 11));
  });

  test("learns which variables are live at each turn", () => {
    const script = contract(["level = S; exercise", "pay level * missed", "pay missed"], [0, 1, 2, 0, 1, 3]);
    const turns = liveNames(script, ["$paid"], (statement) => marks.includes(statement)).get(marks.at(-1));
    expect(turns.map((names) => [...names].filter((name) => /^\w/.test(name)).sort())).toEqual([
      ["level", "missed", "p"],
      ["missed"],
    ]);
  });
});
