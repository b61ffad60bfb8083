// The named inputs. Each has a number of its own, which it keeps when others are removed: `name2`, `law2.type`.
import { describe, distribution, type Sampler, type SamplerSpec, WasmonteError } from "wasmonte";
import { button } from "../ui/dom.js";
import type { Form, Values } from "../ui/form.js";

const FIRST_NAMES = [..."xyzuvwab"];
const FIRST_LAW = "normal";

function numbersIn(form: Form): number[] {
  const listed = form.text("inputs", "1,2").split(",").map(Number);
  const numbers = [...new Set(listed)].filter((number) => FIRST_NAMES[number - 1] !== undefined);
  return numbers.length > 0 ? numbers : [1];
}

/** Adds a section for each input, and the buttons that add and remove one. */
export function addInputs(form: Form): void {
  const { laws } = describe();
  // How a law is drawn does not change a mean.
  for (const law of Object.values(laws)) law.fields = law.fields.filter(({ name }) => name !== "method");
  const numbers = numbersIn(form);
  const focusOn = (number: number): void => document.getElementById(`field-name${number}`)?.focus();

  numbers.forEach((number, i) => {
    const section = form.section(`Input ${i + 1}`);
    const name = `name${number}`;
    form.fields(section, [{ name, label: "Name", kinds: ["text"], required: true, wide: false }], {
      [name]: FIRST_NAMES[number - 1],
    });
    form.typed(section, `law${number}`, laws, FIRST_LAW, "Law");
    // The law's type goes beside the name.
    section.children[1].classList.remove("wide");
    if (numbers.length === 1) return;
    const remove = button("Remove", () => {
      const others = numbers.filter((other) => other !== number);
      form.forget(`law${number}`);
      form.change({ inputs: others.join(), [name]: undefined });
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
  form.node.append(add);
}

/** The law, with any error put down to this input: a law's own errors name only its type. */
function lawOf(spec: SamplerSpec, owner: string): Sampler {
  try {
    return distribution(spec) as Sampler;
  } catch (error) {
    if (!(error instanceof WasmonteError)) throw error;
    throw new WasmonteError(error.code, error.message, { field: `${owner}.${error.field?.split(".")[1] ?? "type"}` });
  }
}

/** Parts the form's values into the `inputs` of `estimate` and its other options. */
export function readInputs(values: Values): Values {
  const options = { ...values };
  const inputs = new Map<string, Sampler>();
  for (const owner of Object.keys(values).filter((path) => /^law\d$/.test(path))) {
    const field = owner.replace("law", "name");
    const name = String(values[field] ?? "");
    if (!/^[\p{L}_][\p{L}\d_]*$/u.test(name) || inputs.has(name)) {
      const message = `Each input needs a name of its own, of letters, digits and "_", but got ${JSON.stringify(name)}.`;
      throw new WasmonteError("invalid-argument", message, { field });
    }
    inputs.set(name, lawOf(values[owner] as SamplerSpec, owner));
    delete options[field];
    delete options[owner];
  }
  return { ...options, inputs: Object.fromEntries(inputs) };
}
