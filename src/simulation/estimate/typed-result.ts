// The result of `estimate` with the user's own names, and with the fields that its options ask for.
import type { IfAsked } from "../../engine/outputs/asked.js";
import type { Estimate } from "../../statistics/estimate.js";
import type { EstimateResult, RankedOutput } from "./estimate-job.js";

/** Any other name compiles too, as for a result whose names are not known. */
type ByName<Name extends string, Item> = Record<Name, Item> & Record<string, Item>;

type Trimmed<Text extends string> = Text extends `${infer Start} `
  ? Trimmed<Start>
  : Text extends ` ${infer End}`
    ? Trimmed<End>
    : Text;

/** The names that follow `output` or `record` in a script that is written in place. */
type Declared<
  Script,
  Word extends string,
  Found extends string = never,
> = Script extends `${string}${Word} ${infer Name}=${infer Rest}`
  ? Declared<Rest, Word, Found | (Trimmed<Name> extends `${string}${" " | "\n"}${string}` ? never : Trimmed<Name>)>
  : Found;

type OutputNames<Name extends string, Script> = [Script] extends [string] ? Declared<Script, "output"> : Name;

type ScenarioOf<Name extends string, Script, Summary, Entry> = {
  /** Each output by name. A lone one is called `value`. */
  outputs: ByName<OutputNames<Name, Script>, Summary>;
} & ([Declared<Script, "record">] extends [never]
  ? { series?: Record<string, Entry[]> }
  : {
      /** Each series by name: an estimate for each of its entries. */
      series: ByName<Declared<Script, "record">, Entry[]>;
    });

type ScenarioList<Name extends string, Script, Summary> = (ScenarioOf<Name, Script, Summary, Summary> & {
  /** Each output's mean less that of the first scenario, with the error of the paired difference. */
  changes: ByName<OutputNames<Name, Script>, Estimate>;
})[];

/** `Summary` is an output's estimate. */
export type EstimateResultFor<Name extends string, Script, Summary, Scenarios, RankInputs> = Omit<
  EstimateResult,
  "outputs" | "series" | "scenarios"
> &
  Ranked<Summary, RankInputs> &
  ScenarioOf<Name, Script, Ranked<Summary, RankInputs>, Summary> & {
    scenarios?: ScenarioList<Name, Script, Summary>;
  } & IfAsked<Scenarios, { scenarios: ScenarioList<Name, Script, Summary> }>;

type Ranked<Summary, RankInputs> = Summary &
  RankedOutput &
  IfAsked<RankInputs, Required<Pick<RankedOutput, "ranking">>>;
