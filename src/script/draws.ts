// The `~` statement. Inside loops of fixed length a draw has coordinates of the sample's design, whichever branch is
// taken. Any other draw has a pseudo-random stream of its own for each turn (`assembly/script/places.ts`).
import { show, WasmonteError } from "../errors.js";
import { type Expression, parseExpression, type Register, simplify } from "../expression/index.js";
import { PlacedStreams } from "../generated/kernel-layouts.js";
import type { Address } from "../kernel/address.js";
import type { Kernel } from "../kernel/kernel.js";
import { allocateRows } from "../kernel/rows.js";
import { createRng } from "../random/create-rng.js";
import { type Rng, streamOf } from "../random/rng.js";
import { type BlockSampler, ScalarSampler } from "../samplers/core/sampler.js";
import { NamedDistribution } from "../samplers/distributions/parts/distribution.js";
import { DISTRIBUTIONS } from "../samplers/distributions/table.js";
import { suggestion } from "../validation/suggest.js";
import { argumentsOf, buildSampler, drawEachLane, drawSampler } from "./draw-samplers.js";
import type { DrawCompiler, Emitter } from "./emit.js";
import { template } from "./parse.js";
import { type LaneKernel, type Recipe, RECIPES } from "./recipes.js";
import { type DrawStatement, errorAt } from "./syntax.js";

/** Of normals, and of uniforms. Draws past these are pseudo-random. */
const MAX_COORDINATES = 2048;
/** The matrices of the design, for the scope. */
export const COORDINATE_MATRICES = ["$normals", "$uniforms"] as const;

type Kind = 0 | 1;
const [NORMAL, UNIFORM] = [0, 1] as const;

/** More than a script has draws. */
const REDRAWN_SITES = 1 << 24;

/** What a ranking calls a draw: the input that it is from, or else its variable. */
export function drawnName({ name, source, arguments: given }: DrawStatement): string {
  return given ? name : source;
}

let restarted: Rng | undefined;

/** The streams of one block, keyed by two words of `rng`. */
export function openStreams(kernel: Kernel, rng: Rng): Address {
  const streams = kernel.allocateBytes(PlacedStreams.bytes);
  restarted ??= createRng({ generator: "xoshiro256++x4", seed: 0 });
  kernel.wasm.keyStreams(streams, streamOf(restarted), streamOf(rng));
  return streams;
}

export class ScriptDraws implements DrawCompiler {
  private readonly used = [0, 0];
  /** What the turns of the loops around add to a coordinate's number; or nothing, inside a loop of random length. */
  private offsets: Register[] | undefined = [];
  /** The place of the present turn of the loops around. */
  private turnPlace: Register | undefined;
  private sites = 0;

  /** Set while a draw of one of the `redrawn` is emitted. */
  private isRedrawn = false;

  /** The draws of the `redrawn`, by their `drawnName`, get other pseudo-random numbers, and the rest keep theirs. */
  constructor(
    private readonly inputs: ReadonlyMap<string, BlockSampler>,
    private readonly redrawn: readonly string[] = [],
  ) {}

  /** The rows of normals and of uniforms that a sample takes from its design, once the script has been emitted. */
  get coordinates(): number[] {
    return this.used.map((count) => Math.min(count, MAX_COORDINATES));
  }

  namesOf({ name, source, arguments: given }: DrawStatement): string[] {
    const input = given ? undefined : this.inputs.get(source);
    if (!input || input instanceof ScalarSampler) return [name];
    return Array.from({ length: input.dimension }, (_, i) => `${name}${i + 1}`);
  }

  inLoop({ code, zero }: Emitter, turn: Register, turns: number | undefined, body: () => void): void {
    const { offsets, turnPlace } = this;
    const before = [...this.used];
    // What one turn takes is known only after its code, so these become constants then.
    const perTurn = before.map(() => code.register());
    this.offsets =
      offsets && turns !== undefined
        ? perTurn.map((each, kind) => code.apply("+", code.apply("*", turn, each), offsets[kind] ?? zero))
        : undefined;
    this.turnPlace = code.step("Place", turnPlace ?? zero, turn);
    body();
    before.forEach((start, kind) => {
      const taken = this.used[kind] - start;
      code.constants.set(perTurn[kind], taken);
      // The count stops where it is past every matrix.
      this.used[kind] = Math.max(this.used[kind], Math.min(start + taken * (turns ?? 1), MAX_COORDINATES));
    });
    Object.assign(this, { offsets, turnPlace });
  }

  /** A place that no other draw has. Turns are never negative. */
  place({ code, zero }: Emitter): Register {
    return code.step(
      "Place",
      this.turnPlace ?? zero,
      code.constant(-++this.sites - (this.isRedrawn ? REDRAWN_SITES : 0)),
    );
  }

  uniform(emitter: Emitter): Register {
    return this.coordinate(emitter, UNIFORM);
  }

  private coordinate(emitter: Emitter, kind: Kind): Register {
    const { code, zero, arrays } = emitter;
    const index = this.offsets ? code.apply("+", this.offsets[kind] ?? zero, code.constant(++this.used[kind])) : zero;
    return code.step(
      kind === NORMAL ? "Normals" : "Uniforms",
      arrays.get(COORDINATE_MATRICES[kind])!.register,
      index,
      this.place(emitter),
    );
  }

  emit(emitter: Emitter, statement: DrawStatement): Register[] {
    const { isRedrawn } = this;
    this.isRedrawn ||= this.redrawn.includes(drawnName(statement));
    const drawn = this.emitDraw(emitter, statement);
    this.isRedrawn = isRedrawn;
    return drawn;
  }

  private emitDraw(emitter: Emitter, statement: DrawStatement): Register[] {
    const { source, place, arguments: given } = statement;
    if (!given) return this.fromInput(emitter, statement);
    if (!Object.hasOwn(DISTRIBUTIONS, source)) {
      const remedy = this.inputs.has(source)
        ? ` It is an input: write ~ ${source}, with no brackets.`
        : suggestion(source, Object.keys(DISTRIBUTIONS));
      throw errorAt(place, `unknown distribution ${show(source)}`, remedy);
    }
    const values = new Map([...argumentsOf(statement)].map(([name, formula]) => [name, emitter.evaluate(formula)]));
    const recipe = RECIPES[source];
    const varying = [...values.keys()].filter((name) => !emitter.code.constants.has(values.get(name)!));
    if (recipe && (recipe.always || varying.length > 0)) return [this.follow(emitter, statement, recipe, values)];
    // The scale of a stable distribution moves its location too.
    const moves = source === "stable" ? ["location"] : ["location", "scale"];
    if (varying.some((name) => !moves.includes(name))) return [drawEachLane(emitter, this, statement, values)];

    const fields = [...values].filter(
      ([name]) => !varying.includes(name) && !(name === "location" && varying.length > 0),
    );
    let sampler: BlockSampler;
    try {
      sampler = buildSampler(
        statement,
        fields.map(([name, register]) => [name, emitter.code.constants.get(register)!]),
      );
    } catch (error) {
      if (!(error instanceof WasmonteError)) throw error;
      // It is an error only in a lane that gets here.
      emitter.require(emitter.zero, emitter.zero, () => error);
      return [this.uniform(emitter)];
    }
    const [drawn] = drawSampler(emitter, this, sampler);
    if (varying.length === 0) return [drawn];
    const [location, scale] = [
      values.get("location") ?? emitter.zero,
      varying.includes("scale") ? values.get("scale")! : emitter.one,
    ];
    const { rules } = RECIPES.normal!;
    const moved = new Map(Object.entries({ location, scale, drawn }));
    return [
      this.follow(
        emitter,
        statement,
        { rules: { location: rules.mean, scale: rules.sd }, script: "$x = location + scale * drawn" },
        moved,
      ),
    ];
  }

  private fromInput(emitter: Emitter, statement: DrawStatement): Register[] {
    const { source, place } = statement;
    const sampler = this.inputs.get(source);
    if (!sampler) {
      const remedy = Object.hasOwn(DISTRIBUTIONS, source)
        ? ` Write ${source}(...) for the distribution.`
        : suggestion(source, [...this.inputs.keys()]);
      throw errorAt(place, `${show(source)} is not one of the inputs`, remedy);
    }
    const { type, ...fields } = sampler instanceof NamedDistribution ? sampler.toJSON() : { type: "" };
    const recipe = RECIPES[type];
    if (!recipe?.always) return drawSampler(emitter, this, sampler);
    const values = Object.keys(recipe.rules).map((name): [string, Register] => [
      name,
      emitter.code.constant((fields as Record<string, number>)[name]),
    ]);
    return [this.follow(emitter, statement, recipe, new Map(values))];
  }

  private follow(
    emitter: Emitter,
    { source, place }: DrawStatement,
    recipe: Recipe,
    values: ReadonlyMap<string, Register>,
  ): Register {
    const fillers: Record<string, Expression> = {};
    const fill = (name: string, register: Register): void => void (fillers[name] = emitter.named(register));
    values.forEach((register, name) => fill(name, register));
    for (const [name, [condition, expected]] of Object.entries(recipe.rules)) {
      const rule = parseExpression(condition, { variables: ["x", ...values.keys()], field: "rule" });
      const holds = emitter.evaluate(simplify(rule, new Map(Object.entries({ ...fillers, x: fillers[name] }))));
      const error = (value: number): WasmonteError =>
        errorAt(place, `${source}'s ${name} is ${value}`, ` It must be ${expected}.`, "invalid-argument");
      emitter.require(holds, values.get(name)!, error);
    }
    if (recipe.kernel) fill("$k", this.callKernel(emitter, recipe.kernel, values));
    if (recipe.script.includes("$z")) fill("$z", this.coordinate(emitter, NORMAL));
    if (recipe.script.includes("$u")) fill("$u", this.uniform(emitter));
    for (const step of template(recipe.script, fillers)) {
      if (step.kind === "assign") emitter.fixed.set(step.name, emitter.evaluate(step.value));
      if (step.kind === "draw") emitter.fixed.set(step.name, this.emit(emitter, { ...step, place })[0]);
    }
    return emitter.fixed.get("$x")!;
  }

  /** The kernel sees only the live lanes, whose arguments have been checked. */
  private callKernel(
    emitter: Emitter,
    { takes, inverts, run }: LaneKernel,
    values: ReadonlyMap<string, Register>,
  ): Register {
    const source = inverts ? this.uniform(emitter) : this.place(emitter);
    return emitter.code.call(
      (kernel, [mask, ...rows], [out], count, streams) => {
        const { wasm } = kernel;
        const stream = inverts ? streams : wasm.streamAt(streams, kernel.read(rows.shift()!));
        const packed = rows.map(() => allocateRows(kernel));
        const [live] = rows.map((row, i) => wasm.keepPresent(row, mask, packed[i], count));
        if (live === 0) return;
        run(wasm, packed, live, stream);
        wasm.unpackLive(packed[0], mask, out, count, live);
      },
      [emitter.live, source, ...takes.map((name) => values.get(name)!)],
      1,
    )[0];
  }
}
