import { Command, CommanderError } from 'commander';
import { OWN_VERSION } from '../system/own-package.js';
import { addConfigCommands, addDocsCommands } from './docs-commands.js';
import {
  addCommand,
  doctorCommand,
  listCommand,
  normalizeSwitches,
  recoverCommand,
  removeCommand,
  verifyCommand,
  withExamples,
  type AddFlags,
} from './flags.js';
import { refuseUsage } from './output.js';

type Action = (words: string[], flags: AddFlags) => Promise<number>;

async function loadRunCommands(): Promise<typeof import('./run-commands.js')> {
  (await import('../system/heap.js')).keepHeapSmall();
  return import('./run-commands.js');
}

// The engine is slow to load, so each command imports only its own part, and --help imports none.
function commands(): [Command, string[], Action][] {
  return [
    [
      addCommand(),
      ['LIBRARY OTHER', 'LIBRARY --plan', 'LIBRARY --set LIBRARY.OPTION=VALUE --yes --json'],
      async (words, flags) => (await loadRunCommands()).runAdd(words, flags),
    ],
    [
      removeCommand(),
      ['LIBRARY --plan', 'LIBRARY --yes'],
      async (words, flags) => (await loadRunCommands()).runRemove(words, flags),
    ],
    [
      verifyCommand(),
      ['--report verify.json'],
      async (_, flags) => (await loadRunCommands()).runVerify(flags),
    ],
    [
      doctorCommand(),
      ['--json'],
      async (_, flags) => (await import('./doctor.js')).runDoctor(flags),
    ],
    [
      listCommand(),
      ['--project NAME'],
      async (_, flags) => (await import('./list.js')).runList(flags),
    ],
    [recoverCommand(), [''], async (_, flags) => (await loadRunCommands()).runRecover(flags)],
    [
      new Command('mcp').description('serve coding agents, over stdio'),
      [''],
      async () => (await import('../mcp/server.js')).serve(),
    ],
  ];
}

/** Runs a command line, without the program's name, and returns the exit code. */
export async function main(argv: readonly string[], skipArguments: number = 0): Promise<number> {
  let exitCode = 0;
  const program = new Command('fam-integrate')
    .description('Adds libraries to an Angular app, each proved in a browser and committed.')
    .version(OWN_VERSION)
    .exitOverride()
    .configureOutput({ outputError: () => undefined });
  withExamples(program, ['list', 'add LIBRARY OTHER', 'add --help']);
  for (const [command, examples, action] of commands()) {
    withExamples(
      command.copyInheritedSettings(program),
      examples.map((words) => `${command.name()} ${words}`),
    ).action(async () => {
      exitCode = await action(command.args.slice(skipArguments), command.opts());
    });
    program.addCommand(command);
  }
  addDocsCommands(program, async (name, words, flags) => {
    exitCode = await (await import('./docs.js')).runDocs(name, words, flags);
  });
  addConfigCommands(program, async (name, words, flags) => {
    exitCode = await (await import('./config.js')).runConfig(name, words, flags);
  });

  // A closed pipe or terminal must not end a run between a change and its commit.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  const words = ['add', 'remove'].includes(argv[0] ?? '') ? normalizeSwitches(argv) : [...argv];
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

/** Exits once the output is flushed. A pending DNS query would otherwise keep the process alive. */
export async function exit(code: number): Promise<never> {
  const streams = [process.stdout, process.stderr];
  await Promise.all(streams.map((stream) => new Promise((resolve) => stream.write('', resolve))));
  process.exit(code);
}
