import type { Result } from '../run/result.js';
import { namesCredential } from '../secrets/secrets.js';
import { shellWord } from '../system/text.js';
import type { AddFlags } from './flags.js';

const SWITCHES = {
  offline: '--offline',
  allowPrivateHosts: '--allow-private-hosts',
  allowDirty: '--allow-dirty',
  refresh: '--refresh',
};

/** The command that repeats this run without prompts. Secrets are replaced with placeholders. */
export function repeatCommand({ libraries }: Result, flags: AddFlags): string {
  const asked = libraries.filter(({ requiredBy }) => !requiredBy);
  const each = (flag: string, values: readonly string[] = []): string[] =>
    values.flatMap((value) => [flag, value]);
  const settings = Object.entries(flags.set ?? {}).map(
    ([key, value]) => `${key}=${namesCredential(key) ? 'VALUE' : value}`,
  );
  const words = [
    ...asked.map(({ askedAs, name }) => askedAs ?? name),
    ...each('--project', flags.project ? [flags.project] : []),
    ...each('--set', settings),
    ...each(
      '--answer',
      libraries.flatMap(({ answers = [] }) => answers),
    ),
    ...each('--url', flags.url),
    ...each('--recipe', flags.recipe),
    ...each('--route', flags.route),
    ...each('--proxy-config', flags.proxyConfig ? [flags.proxyConfig] : []),
    ...each('--storage-state', flags.storageState ? [flags.storageState] : []),
    ...each('--allow-backend', flags.allowBackend),
    ...each(
      '--accept-changes',
      libraries.flatMap(({ name, app, error }) => (app?.harms.length && !error ? name : [])),
    ),
    ...Object.entries(SWITCHES).flatMap(([key, flag]) =>
      flags[key as keyof AddFlags] ? flag : [],
    ),
    ...(libraries.some(({ raisedBudget }) => raisedBudget) ? ['--raise-budget'] : []),
    ...(flags.proof ? [] : ['--no-proof']),
    ...(flags.tests === false ? ['--no-tests'] : []),
    ...(flags.commit ? [] : ['--no-commit']),
    '--yes',
  ];
  return ['npx', 'fam-integrate', 'add', ...words.map(shellWord)].join(' ');
}
