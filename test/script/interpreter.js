// Random scripts, each with its text and a plain JavaScript function that runs it on one sample. Neither uses the parser.
import fc from "fast-check";

export const VARIABLES = ["a", "b", "c"];
export const LIST = [4, -1, 2.5];
export class MissingEntry extends Error {}

const BINARY = {
  "+": (x, y) => x() + y(),
  "-": (x, y) => x() - y(),
  "*": (x, y) => x() * y(),
  "<": (x, y) => +(x() < y()),
  ">=": (x, y) => +(x() >= y()),
  "==": (x, y) => +(x() === y()),
  and: (x, y) => +(x() !== 0 && y() !== 0),
  or: (x, y) => +(x() !== 0 || y() !== 0),
};

const node = (text, run) => ({ text, run });
const name = fc.constantFrom(...VARIABLES);

function entry(index) {
  if (LIST[index - 1] === undefined) throw new MissingEntry();
  return LIST[index - 1];
}

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3, depthSize: "max" },
    fc.constantFrom(...VARIABLES, "p", "q").map((each) => node(each, (state) => state[each])),
    fc.integer({ min: 0, max: 3 }).map((value) => node(String(value), () => value)),
    {
      weight: 3,
      arbitrary: fc.tuple(fc.constantFrom(...Object.keys(BINARY)), tie("formula"), tie("formula")).map(([sign, x, y]) =>
        node(`(${x.text} ${sign} ${y.text})`, (s) =>
          BINARY[sign](
            () => x.run(s),
            () => y.run(s),
          ),
        ),
      ),
    },
    fc
      .tuple(fc.constantFrom("min", "max"), tie("formula"), tie("formula"))
      .map(([f, x, y]) => node(`${f}(${x.text}, ${y.text})`, (s) => Math[f](x.run(s), y.run(s)))),
    fc
      .tuple(tie("formula"), tie("formula"), tie("formula"))
      .map(([c, x, y]) => node(`(${c.text} ? ${x.text} : ${y.text})`, (s) => (c.run(s) !== 0 ? x.run(s) : y.run(s)))),
    name.map((i) =>
      node(`(${i} == 1 or ${i} == 3 ? list[${i}] : 0)`, (s) => ([1, 3].includes(s[i]) ? entry(s[i]) : 0)),
    ),
  ),
}));

/** A statement's `run` returns true if it breaks. */
const sequence = (parts) => node(parts.map(({ text }) => text).join("\n"), (s) => parts.some((part) => part.run(s)));

function blocks(depth, inLoop) {
  const kinds = [
    {
      weight: 5,
      arbitrary: fc.tuple(name, formula).map(([x, e]) => node(`${x} = ${e.text}`, (s) => void (s[x] = e.run(s)))),
    },
    fc.tuple(name, name).map(([x, y]) => node(`${x} = ${y}`, (s) => void (s[x] = s[y]))),
    formula.map((e) => node(`record trail = ${e.text}`, (s) => void s.trail.push(e.run(s)))),
    name.map((x) =>
      node(`if 1 <= ${x} <= 3 { ${x} = list[${x}] }`, (s) => void (s[x] >= 1 && s[x] <= 3 && (s[x] = entry(s[x])))),
    ),
  ];
  if (inLoop)
    kinds.push(
      formula.map((c) => node(`if ${c.text} { break }`, (s) => c.run(s) !== 0)),
      fc.constant(node("break", () => true)),
    );
  if (depth > 0) {
    const [branch, body] = [blocks(depth - 1, inLoop), blocks(depth - 1, true)];
    const turns = `turns${depth}`;
    const bound = fc.oneof(
      fc.integer({ min: -1, max: 3 }).map((value) => node(String(value), () => value)),
      fc.constantFrom("p", "q").map((each) => node(each, (s) => s[each])),
    );
    const each = (x, values, block) => (s) => void values(s).some((value) => ((s[x] = value), block.run(s)));
    const range = (from, to) => Array.from({ length: Math.max(to - from + 1, 0) }, (_, i) => from + i);
    kinds.push(
      ...[branch, fc.constant(sequence([]))].map((other) =>
        fc
          .tuple(formula, branch, other)
          .map(([c, x, y]) =>
            node(`if ${c.text} {\n${x.text}\n} else { ${y.text} }`, (s) => (c.run(s) !== 0 ? x : y).run(s)),
          ),
      ),
      fc.tuple(name, bound, bound, body).map(([x, from, to, block]) =>
        node(
          `for ${x} in ${from.text}..${to.text} { ${block.text} }`,
          each(x, (s) => range(from.run(s), to.run(s)), block),
        ),
      ),
      fc.tuple(name, body).map(([x, block]) =>
        node(
          `for ${x} in list { ${block.text} }`,
          each(x, () => LIST, block),
        ),
      ),
      fc.tuple(formula, body).map(([c, block]) =>
        node(`${turns} = 0; while ${turns} < 3 and ${c.text} { ${turns} = ${turns} + 1; ${block.text} }`, (s) => {
          for (let turn = 0; turn < 3 && c.run(s) !== 0 && !block.run(s); turn++);
        }),
      ),
    );
  }
  return fc.array(fc.oneof(...kinds), { minLength: 1, maxLength: 4 }).map(sequence);
}

/** `run(p, q)` gives the last values of the variables, and the `trail` that was recorded. */
export const scripts = blocks(3, false).map((block) => ({
  text: `a = p; b = q; c = 1\n${block.text}`,
  run(p, q) {
    const state = { p, q, a: p, b: q, c: 1, trail: [] };
    block.run(state);
    return state;
  },
  toString: () => block.text,
}));
