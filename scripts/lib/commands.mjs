import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/**
 * The folder for test apps and tools. It is outside the checkout, so that no app resolves a package
 * from our node_modules.
 */
export const TEST_APPS_FOLDER =
  process.env.FAM_INTEGRATE_WORKSHOP ?? join(tmpdir(), 'fam-integrate-workshop');

/** Real documentation for tests and benchmarks. Other projects own it, so it is outside the checkout. */
export const CORPUS = resolve(CHECKOUT, process.env.FAM_INTEGRATE_CORPUS ?? '../shared/corpus');

/** A user's shell has none of the variables that npm and the test runner set for their children. */
export function userEnvironment() {
  const isInherited =
    /^(npm_(package|lifecycle|config_local_prefix)|NODE_ENV$|NODE_PATH$|VITEST|INIT_CWD$)/;
  const entries = Object.entries(process.env).filter(([name]) => !isInherited.test(name));
  return { ...Object.fromEntries(entries), NG_CLI_ANALYTICS: 'false' };
}

/** Returns stdout, or throws with all the output. Needs no package, as it runs before any install. */
export function run(file, args, options = {}) {
  const settings = { cwd: CHECKOUT, env: userEnvironment(), encoding: 'utf8', ...options };
  const { status, stdout, stderr, error } = spawnSync(file, args, settings);
  if (status === 0) return stdout ?? '';
  throw new Error(
    `${file} ${args.join(' ')} failed: ${error ?? ''}\n${stdout ?? ''}${stderr ?? ''}`,
  );
}

export function npm(args, options) {
  // On Windows npm is a batch file, which only a shell can start; its script needs none.
  const script = process.platform === 'win32' ? process.env.npm_execpath : undefined;
  return script ? run('node', [script, ...args], options) : run('npm', args, options);
}

/** Installs one package into a folder of its own, once, and returns that package's folder. */
export function installTool(name, version) {
  const prefix = join(TEST_APPS_FOLDER, 'tools', `${name.replace('/', '-')}@${version}`);
  npm([
    'install',
    '--prefix',
    prefix,
    '--prefer-offline',
    '--ignore-scripts',
    `${name}@${version}`,
  ]);
  return join(prefix, 'node_modules', name);
}
