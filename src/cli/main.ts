import { version } from "../../package.json";
import { show, WasmonteError } from "../errors.js";
import { suggestion } from "../validation/suggest.js";
import { parseArguments } from "./arguments.js";
import { checkFiles } from "./check-files.js";
import { type Command, usageError } from "./command.js";
import { COMMANDS } from "./commands.js";
import { commandHelp, overview } from "./help.js";
import { print, ReaderLeft } from "./output.js";
import { notify } from "./terminal.js";

/** The command could not run. Status 1 is left for one that ran and found faults, such as bad rows. */
const REFUSED = 2;

const isHelp = (arg: string): boolean => arg === "--help" || arg === "-h";

async function load(name: string): Promise<Command> {
  if (Object.hasOwn(COMMANDS, name)) return (await COMMANDS[name]()).command;
  const remedy = suggestion(name, Object.keys(COMMANDS)) || " Use wasmonte --help to list them.";
  throw usageError(`${show(name)} is not a command.${remedy}`);
}

async function dispatch([name = "--help", ...args]: string[]): Promise<number | void> {
  if (name === "help") return dispatch([...args.slice(0, 1), "--help"]);
  if (name === "--version" || name === "-v") return print(`${version}\n`);
  if (isHelp(name)) {
    const commands = Object.keys(COMMANDS).map(async (each): Promise<[string, Command]> => [each, await load(each)]);
    return print(overview(await Promise.all(commands)));
  }
  const command = await load(name);
  if (args.some(isHelp)) return print(commandHelp(name, command));
  const { values, operands } = parseArguments(command, args);
  checkFiles(command, values, operands);
  return command.run(values, operands);
}

/** Runs a command line, and resolves to its exit status. */
export async function main(args: string[]): Promise<number> {
  try {
    return (await dispatch(args)) ?? 0;
  } catch (error) {
    if (error instanceof ReaderLeft) return 0;
    if (!(error instanceof WasmonteError)) throw error;
    notify(`wasmonte: ${error.message}`);
    return REFUSED;
  }
}
