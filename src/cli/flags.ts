import { Command, InvalidArgumentError, Option } from 'commander';

const MAX_TIMEOUT_SECONDS = 86_400;
const PAGE_FLAGS = ['--route', '--proxy-config', '--storage-state', '--allow-backend'];

export interface AddFlags {
  project?: string;
  yes?: boolean;
  plan?: boolean;
  json?: boolean;
  report?: string;
  url?: string[];
  offline?: boolean;
  allowPrivateHosts?: boolean;
  set?: Record<string, string>;
  answer?: string[];
  recipe?: string[];
  saveRecipe?: boolean;
  raiseBudget?: boolean;
  refresh?: boolean;
  force?: boolean;
  timeout?: number;
  proof: boolean;
  commit: boolean;
  allowDirty?: boolean;
  allowCommands?: boolean;
  browser?: string;
  route?: string[];
  tests?: boolean;
  acceptChanges?: string[];
  proxyConfig?: string;
  storageState?: string;
  allowBackend?: string[];
  /** These two are flags of `ng`, which mean the same here. */
  interactive: boolean;
  registry?: string;
}

function addSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, key, value] = /^([^=]+\.[^=.]+)=(.*)$/s.exec(text) ?? [];
  if (key === undefined || value === undefined) {
    throw new InvalidArgumentError('Write it as LIB.OPTION=VALUE.');
  }
  return { ...earlier, [key]: value };
}

function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function seconds(text: string): number {
  const value = Number(text);
  if (value > 0 && value <= MAX_TIMEOUT_SECONDS) return value;
  throw new InvalidArgumentError(
    `Give seconds, up to ${MAX_TIMEOUT_SECONDS}, as in --timeout 300.`,
  );
}

function hidden(flags: string): Option {
  return new Option(flags).hideHelp();
}

export function addCommand(): Command {
  return new Command('add')
    .description('install, configure, build, prove and commit each library in turn')
    .argument('[libraries...]', 'catalog names, packages, name@range, tarballs or folders')
    .option('--project <name>', 'the application, where there are several')
    .option('-y, --yes', 'accept the plan')
    .option('--plan', 'show the plan and change nothing')
    .option('--set <lib.option=value>', 'set an option of a library (repeatable)', addSetting)
    .option('--answer <pattern=reply>', "reply to an installer's question (repeatable)", collect)
    .option('--recipe <file>', 'use this recipe (repeatable)', collect)
    .option('--save-recipe', 'write a derived recipe to .integrate/recipes, to be edited')
    .option('--refresh', 'complete, prove and record an integrated library again')
    .option('--raise-budget', 'let a failing bundle budget rise to a profile that fits')
    .option('--url <lib=url>', "where a library's docs are (repeatable)", collect)
    .option('--offline', 'contact no host but the package registry')
    .option('--allow-private-hosts', 'let docs come from loopback or private hosts')
    .option('--no-proof', 'skip the browser')
    .option('--no-tests', "skip the app's own test and lint targets")
    .option('--route <path>', 'a page to compare, in addition to those found (repeatable)', collect)
    .option(
      '--accept-changes <lib>',
      'keep this library although it harms the app (repeatable)',
      collect,
    )
    .option('--proxy-config <file>', "the app's back end, in the dev server's format")
    .option('--storage-state <file>', "a signed-in user, in Playwright's format")
    .option(
      '--allow-backend <host>',
      'let pages send requests to this remote host (repeatable)',
      collect,
    )
    .option('--no-commit', 'leave the changes uncommitted')
    .option('--allow-dirty', 'run although there are uncommitted changes')
    .option('--browser <path>', 'the Chrome, Edge or Chromium to use')
    .option('--timeout <seconds>', 'the limit for any one child process', seconds)
    .option('--json', 'print one JSON document, and never ask')
    .option('--report <file>', 'write that document to a file')
    .addOption(hidden('--skip-confirmation').implies({ yes: true }))
    .addOption(hidden('-d, --dry-run').implies({ plan: true }))
    .addOption(hidden('--no-interactive'))
    .addOption(hidden('--registry <url>'))
    .addOption(hidden('--verbose'))
    .addOption(hidden('--defaults'))
    .addOption(hidden('-f, --force'));
}

/** Flags of `add` that mean the same to other commands. */
export function sharedOptions(...names: string[]): Option[] {
  return addCommand().options.filter(({ long = '' }) => names.includes(long));
}

export function withExamples(command: Command, examples: readonly string[]): Command {
  const lines = examples.map((words) => `  fam-integrate ${words}`.trimEnd());
  return command.addHelpText(
    'after',
    ['', lines.length > 1 ? 'Examples:' : 'Example:', ...lines].join('\n'),
  );
}

function commandWith(name: string, about: string, ...flags: string[]): Command {
  const options = sharedOptions('--project', '--json', '--report', '--offline', ...flags);
  return options.reduce(
    (command, option) => command.addOption(option),
    new Command(name).description(about),
  );
}

export function listCommand(): Command {
  return commandWith('list', 'show the catalog, with what fits and what is integrated');
}

export function verifyCommand(): Command {
  return commandWith(
    'verify',
    'run every recorded proof again, and change nothing',
    '--browser',
    '--timeout',
    ...PAGE_FLAGS,
  ).option('--allow-commands', 'run whatever ng command a recorded proof names');
}

export function removeCommand(): Command {
  const shared = [
    '--yes',
    '--plan',
    '--no-proof',
    '--no-commit',
    '--allow-dirty',
    '--browser',
    '--timeout',
    '--no-tests',
    '--accept-changes',
    ...PAGE_FLAGS,
  ];
  const ngFlags = [
    '--skip-confirmation',
    '--dry-run',
    '--no-interactive',
    '--verbose',
    '--defaults',
  ];
  return commandWith(
    'remove',
    'remove, build, prove and commit each library in turn',
    ...shared,
    ...ngFlags,
  )
    .argument('[libraries...]', 'integrated libraries, by name or package')
    .option('-f, --force', 'also remove the parts of its setup that you have edited');
}

export function doctorCommand(): Command {
  return commandWith('doctor', 'check the workspace, and say how to fix each problem', '--browser')
    .option('--no-build', 'do not build and open the app')
    .option('--fix', 'correct the manifest where the workspace disagrees')
    .addOption(hidden('--mend-manifest').implies({ fix: true }));
}

export function recoverCommand(): Command {
  return commandWith('recover', 'restore the last good state after a killed run').addOption(
    hidden('-y, --yes'),
  );
}

/**
 * `ng` also accepts `--x=false`, `--x false` and `--no-x`. This rewrites each to the form that we
 * declare.
 */
export function normalizeSwitches(argv: readonly string[]): string[] {
  const { options } = addCommand();
  const normalized: string[] = [];
  for (let index = 0; index < argv.length; index++) {
    const word = argv[index] as string;
    const [, not, name, given] = /^--(no-)?([a-z-]+)(?:=(true|false))?$/.exec(word) ?? [];
    const option = options.find(({ long }) => long?.replace(/^--(no-)?/, '') === name);
    if (!option || option.required) {
      normalized.push(word);
      continue;
    }
    const value = given ?? (/^(true|false)$/.test(argv[index + 1] ?? '') ? argv[++index] : 'true');
    const isOn = (value === 'true') !== Boolean(not);
    if (isOn !== option.negate) normalized.push(option.long as string);
  }
  return normalized;
}
