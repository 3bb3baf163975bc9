import { Command, CommanderError } from 'commander';
import { OWN_VERSION } from '../system/own-package.js';
import { addConfigCommands, addDocsCommands } from './docs-commands.js';
import {
  addCommand,
  listCommand,
  normaliseSwitches,
  verifyCommand,
  type AddFlags,
} from './flags.js';
import type { ListFlags } from './list.js';
import { refuseUsage } from './report.js';

const EXAMPLES = `
Examples:
  fam-integrate list
  fam-integrate add LIBRARY OTHER
  fam-integrate add LIBRARY --plan
  fam-integrate add LIBRARY --set LIBRARY.OPTION=VALUE --yes --json`;

/** Runs a command line, without the program's name, and returns the exit code. */
export async function main(argv: readonly string[], skipWords: number = 0): Promise<number> {
  let exitCode = 0;
  const add = addCommand()
    .addHelpText('after', EXAMPLES)
    .action(async (words: string[], flags: AddFlags) => {
      // The engine is heavy, and --help should not pay for it.
      const { runAdd } = await import('./jobs.js');
      exitCode = await runAdd(words.slice(skipWords), flags);
    });
  const list = listCommand().action(async (flags: ListFlags) => {
    exitCode = await (await import('./list.js')).runList(flags);
  });
  const verify = verifyCommand().action(async (flags: AddFlags) => {
    exitCode = await (await import('./jobs.js')).runVerify(flags);
  });
  const program = new Command('fam-integrate')
    .description('Adds libraries to an Angular app, each proved in a browser and committed.')
    .version(OWN_VERSION)
    .exitOverride()
    .configureOutput({ outputError: () => undefined })
    .addHelpText('after', EXAMPLES);
  for (const command of [add, verify, list])
    program.addCommand(command.copyInheritedSettings(program));

  program
    .command('mcp')
    .description('serve coding agents, over stdio')
    .action(async () => {
      exitCode = await (await import('../mcp/server.js')).serve();
    });
  addDocsCommands(program, async (name, words, flags) => {
    exitCode = await (await import('./docs.js')).runDocs(name, words, flags);
  });
  addConfigCommands(program, async (name, words, flags) => {
    exitCode = await (await import('./config.js')).runConfig(name, words, flags);
  });

  // A closed pipe or terminal must not end a run between a change and its commit.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  const words = argv[0] === 'add' ? normaliseSwitches(argv) : [...argv];
  try {
    await program.parseAsync(words, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return 0;
    const isBare = error.code === 'commander.help';
    return refuseUsage(
      isBare ? 'no command was given' : error.message.replace(/^error: /, ''),
      words,
    );
  }
}

/** Ends the process once its output is out. An unanswered DNS query would keep it alive. */
export async function exit(code: number): Promise<never> {
  const streams = [process.stdout, process.stderr];
  await Promise.all(streams.map((stream) => new Promise((resolve) => stream.write('', resolve))));
  process.exit(code);
}
