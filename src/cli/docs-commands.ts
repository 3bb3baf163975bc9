import { Command } from 'commander';
import { sharedOptions, withExamples } from './flags.js';

/** Receives a subcommand's name, arguments and flags. The subcommand's module loads only then. */
export type Handler = (
  name: string,
  words: string[],
  flags: Record<string, unknown>,
) => Promise<void>;

function subcommand(
  parent: Command,
  usage: string,
  about: string,
  example: string,
  handle: Handler,
): Command {
  const command = withExamples(parent.command(usage).description(about), [
    `${parent.name()} ${example}`,
  ]);
  for (const option of sharedOptions('--json', '--report', '--offline')) command.addOption(option);
  return command.action(() => handle(command.name(), command.args, command.opts()));
}

function withSelectionFlags(command: Command): Command {
  return command.option('--deps', "the project's dependencies").option('--all', 'the whole cache');
}

function withSkillFlags(command: Command): Command {
  return command
    .option(
      '--template <name>',
      'expert (default), quick-reference, migration-guide, troubleshooter or best-practices',
    )
    .option('--output <dir>', "the skill's folder, else one under .claude/skills")
    .option('--agents-md', 'mention the skill in AGENTS.md, without asking')
    .option('--no-agents-md', 'leave AGENTS.md alone, without asking');
}

function withCrawlFlags(command: Command): Command {
  for (const option of sharedOptions('--url', '--allow-private-hosts', '--browser'))
    command.addOption(option);
  return withSkillFlags(withSelectionFlags(command))
    .option('--skill', 'also write a SKILL.md for each library')
    .option('--max-pages <n>', 'the page limit for one library')
    .option('--delay <ms>', 'the pause between requests to one host')
    .option('--force', 'read every page again');
}

export function addDocsCommands(program: Command, handle: Handler): void {
  const docs = program
    .command('docs')
    .description("fetch, search and use libraries' documentation");
  withExamples(docs, ['docs fetch --deps', 'docs search "dark theme"']);
  const add = (usage: string, about: string, example: string): Command =>
    subcommand(docs, usage, about, example, handle);
  withCrawlFlags(
    add(
      'fetch [libraries...]',
      'read docs into the cache',
      'fetch acme-ui@1.2.0 --url https://example.com/docs',
    ),
  );
  withCrawlFlags(
    add('update [libraries...]', 'fetch the pages that have changed', 'update acme-ui'),
  );
  withSelectionFlags(add('list [libraries...]', 'show what is cached', 'list --deps')).option(
    '-v, --verbose',
    "show each entry's source, size and gaps",
  );
  withSelectionFlags(
    add('search <query...>', 'find sections in the cache', 'search "dark theme" --library acme-ui'),
  )
    .option('--library <name>', 'search only this library')
    .option('--limit <n>', 'the result limit (default 10)');
  add('show <library> [version]', "print a library's reference", 'show acme-ui');
  withSkillFlags(
    add(
      'skill <library...>',
      'write a SKILL.md for coding agents',
      'skill acme-ui --template troubleshooter',
    ),
  ).option('--force', 'replace a SKILL.md that was edited');
}

export function addConfigCommands(program: Command, handle: Handler): void {
  const config = program.command('config').description('show and change your settings');
  withExamples(config, ['config set maxPages 1000']);
  subcommand(config, 'show', 'show the settings', 'show', handle);
  subcommand(config, 'set <key> [value]', 'change a setting', 'set maxPages 1000', handle);
  subcommand(config, 'reset [key]', 'go back to the defaults', 'reset delay', handle);
  subcommand(
    config,
    'restore [backup]',
    'undo the last change, or go back to a backup',
    'restore',
    handle,
  );
}
