// The named inputs. Each has a number of its own, which it keeps when others are removed: `name2`, `law2.type`.
import { distribution, type Sampler, type SamplerSpec } from "wasmonte";
import { distributionTypes } from "../ui/distributions.js";
import { button } from "../ui/dom.js";
import { fieldError, ownedBy } from "../ui/errors.js";
import type { Form } from "../ui/form.js";
import type { Input, InputType, Values } from "../ui/input.js";
import { readBound } from "../ui/readers.js";

const FIRST_NAMES = [..."xyzuvwab"];
const FIRST_DISTRIBUTION = "normal";
const NONE = "none";
const ENDS = ["from", "to"].map((name): Input => ({ name, kinds: ["number"], required: true, read: readBound }));
const SELF_NORMALIZED: Input = { name: "selfNormalized", label: "Self-normalised", kinds: ["boolean"], default: false };

const copula = (label: string, example: Values): InputType => ({
  label,
  example,
  fields: Object.keys(example).map((name): Input => ({
    name,
    label: name === "tau" ? "Kendall's tau" : "Degrees of freedom",
    kinds: ["number"],
    required: true,
  })),
});
const COPULAS = {
  [NONE]: copula("none: independent", {}),
  gaussianCopula: copula("Gaussian", { tau: 0.3 }),
  tCopula: copula("t", { tau: 0.3, df: 4 }),
  claytonCopula: copula("Clayton", { tau: 0.3 }),
  gumbelCopula: copula("Gumbel", { tau: 0.3 }),
  frankCopula: copula("Frank", { tau: 0.3 }),
  aliMikhailHaqCopula: copula("Ali–Mikhail–Haq", { tau: 0.3 }),
};

function numbersIn(form: Form): number[] {
  const listed = (form.typedIn("inputs") ?? "1,2").split(",").map(Number);
  const numbers = [...new Set(listed)].filter((number) => FIRST_NAMES[number - 1] !== undefined);
  return numbers.length > 0 ? numbers : [1];
}

/** Adds a section for each input, and the buttons that add and remove one. In a box, an input has a range. */
export function addInputs(form: Form, isBox: boolean): void {
  // How a distribution is drawn does not change a mean.
  const types = distributionTypes(false);
  const numbers = numbersIn(form);
  const focusOn = (number: number): void => document.getElementById(`field-name${number}`)?.focus();

  numbers.forEach((number, i) => {
    const section = form.section(`Input ${i + 1}`);
    const name = `name${number}`;
    form.fields(section, [{ name, label: "Name", kinds: ["text"], required: true, wide: false }], {
      [name]: FIRST_NAMES[number - 1],
    });
    if (isBox) {
      section.children[0].classList.add("wide");
      form.fields(section, ENDS, { from: 0, to: 1 }, `range${number}`);
    } else {
      form.typed(section, { owner: `law${number}`, types, initial: FIRST_DISTRIBUTION, label: "Distribution" });
      // The type goes beside the name.
      section.children[1].classList.remove("wide");
    }
    if (numbers.length === 1) return;
    const remove = button("Remove", () => {
      const others = numbers.filter((other) => other !== number);
      // Its fields stay in the address, so adding an input again brings them back.
      form.change({ inputs: others.join() });
      focusOn(others[Math.max(0, i - 1)]);
    });
    remove.className = "remove";
    remove.ariaLabel = `Remove input ${i + 1}`;
    section.before(remove);
  });

  const free = FIRST_NAMES.findIndex((_, i) => !numbers.includes(i + 1)) + 1;
  const add = button("Add an input", () => {
    form.change({ inputs: [...numbers, free].join() });
    focusOn(free);
  });
  add.disabled = free === 0;
  add.className = "add";
  form.append(add);
  if (isBox) return;

  const more = form.section("Copula and importance sampling", true);
  if (numbers.length > 1) form.typed(more, { owner: "copula", types: COPULAS, initial: NONE, label: "Copula" });
  const proposals = { [NONE]: { fields: [], example: {} }, ...types };
  const chosen = numbers.map((number, i) =>
    form.typed(more, {
      owner: `proposal${number}`,
      types: proposals,
      initial: NONE,
      label: `Proposal for input ${i + 1}`,
    }),
  );
  if (chosen.some((type) => type !== NONE)) form.fields(more, [SELF_NORMALIZED]);
}

/** A distribution's own errors name only its type, which two inputs may share. */
function samplerOf(spec: SamplerSpec, owner: string): Sampler {
  return ownedBy(owner, () => distribution(spec) as Sampler);
}

function rangeOf({ from, to }: Values, owner: string): [number, number] {
  if (typeof from === "number" && typeof to === "number" && from < to && Number.isFinite(to - from)) return [from, to];
  const message = `A range needs two finite numbers, the lower first, but got ${from} and ${to}.`;
  throw fieldError(`${owner}.${Number.isFinite(from) ? "to" : "from"}`, message);
}

function isChosen(spec: unknown): spec is SamplerSpec {
  return spec !== undefined && (spec as SamplerSpec).type !== NONE;
}

/** Turns the form's values into the options of `estimate`. */
export function readInputs(values: Values, isBox: boolean): Values {
  const [inputs, proposals] = [new Map<string, unknown>(), new Map<string, Sampler>()];
  for (const number of new Set(Object.keys(values).flatMap((path) => /\d$/.exec(path) ?? []))) {
    const [field, law, range, proposal] = ["name", "law", "range", "proposal"].map((part) => part + number);
    const name = String(values[field]);
    if (!/^[\p{L}_][\p{L}\d_]*$/u.test(name) || inputs.has(name)) {
      const message = `Each input needs a name of its own, of letters, digits and "_", but got ${JSON.stringify(name)}.`;
      throw fieldError(field, message);
    }
    inputs.set(name, isBox ? rangeOf(values[range] as Values, range) : samplerOf(values[law] as SamplerSpec, law));
    if (isChosen(values[proposal])) proposals.set(name, samplerOf(values[proposal], proposal));
  }
  return {
    ...Object.fromEntries(Object.entries(values).filter(([path]) => !/\d$/.test(path))),
    [isBox ? "box" : "inputs"]: Object.fromEntries(inputs),
    copula: isChosen(values.copula) ? samplerOf({ ...values.copula, dimension: inputs.size }, "copula") : undefined,
    proposals: proposals.size > 0 ? Object.fromEntries(proposals) : undefined,
  };
}
