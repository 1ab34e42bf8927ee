import { Command, CommanderError } from "commander";
import { setImmediate as nextTurn } from "node:timers/promises";
import { VERSION } from "../../kernel/kernelspec.js";
import { AbortError } from "../support/errors.js";
import { EXIT_INTERRUPTED, Interrupted } from "./ctrl-c.js";
import { flagsOf } from "./flags.js";
import { inTermsOfFlags, say } from "./messages.js";

type AddCommands = (program: Command) => void;

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError || error instanceof Interrupted) return error.exitCode;
  return error instanceof AbortError ? EXIT_INTERRUPTED : 1;
}

/** Runs one command. Warnings and a failure become lines of stderr, and a failure sets `process.exitCode`. */
export async function runCommandLine(commands: readonly AddCommands[], args: readonly string[]): Promise<void> {
  let reword = (message: string): string => message;
  const program = new Command("pmda")
    .description("Parallel analysis of molecular dynamics trajectories.")
    .version(VERSION)
    .exitOverride()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({ outputError: (text) => say(text.replace(/^error: /, "")) })
    .addHelpText("after", '\n"pmda COMMAND --help" has the flags of a command, and an example.')
    .hook("preAction", (_, command) => {
      const flags = flagsOf(command);
      if (flags) reword = (message) => inTermsOfFlags(message, flags);
    });
  for (const add of commands) add(program.commandsGroup("Notebooks and set-up:"));

  const said = new Set<string>();
  const onWarning = ({ name, message }: Error): void => {
    if (name !== "ExperimentalWarning" && !said.has(message)) say(`warning: ${reword(message)}`);
    said.add(message);
  };
  process.on("warning", onWarning);
  try {
    // Warnings are delivered a turn late.
    await program.parseAsync(args, { from: "user" }).finally(nextTurn);
  } catch (error) {
    if (process.env.PMDA_DEBUG) console.error(error);
    if (!(error instanceof CommanderError)) say(reword(error instanceof Error ? error.message : String(error)));
    process.exitCode = exitCodeOf(error);
  } finally {
    process.off("warning", onWarning);
  }
}
