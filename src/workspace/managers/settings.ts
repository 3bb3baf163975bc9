// The managers' settings are read from their files: asking a manager would run a cloned repository's plugins.
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { IntegrateError, messageOf } from '../../system/errors.js';
import { isJsonObject, valueAt, type JsonObject } from '../../system/json.js';
import { ancestors } from '../../system/paths.js';
import { readText } from '../../system/text-file.js';
import { installRoot, type InstallContext } from './dialects.js';

type Format = 'ini' | 'yaml' | 'toml' | 'yarnrc';

/** Yarn 1's lines of `key value`, either of which may be quoted. */
function parseYarnrc(text: string): JsonObject {
  const lines = text.matchAll(/^(?:"([^"\n]+)"|([^\s"#]+))[ \t]+(?:"([^"\n]*)"|(\S+))/gm);
  return Object.fromEntries(
    [...lines].map(([, quoted, bare, text, word]) => [quoted ?? bare ?? '', text ?? word]),
  );
}

// pnpm's record of its last install is long, and each step reads it.
const parsed = new Map<string, { text: string; settings: JsonObject }>();

async function parse(text: string, format: Format): Promise<unknown> {
  if (format === 'yarnrc') return parseYarnrc(text);
  if (format === 'ini') return (await import('ini')).parse(text);
  if (format === 'toml') return (await import('smol-toml')).parse(text);
  return (await import('yaml')).parse(text, { uniqueKeys: false, logLevel: 'error' });
}

export async function readSettings(file: string, format: Format): Promise<JsonObject> {
  try {
    const text = readText(file);
    if (text === undefined) return {};
    const known = parsed.get(file);
    if (known?.text === text) return known.settings;
    const value = await parse(text, format);
    const settings = isJsonObject(value) ? value : {};
    parsed.set(file, { text, settings });
    return settings;
  } catch (error) {
    // The later lines of a parser's message quote the file, and may hold a token.
    throw new IntegrateError(
      'invalid-settings',
      `${file} cannot be read: ${messageOf(error).split('\n')[0]}`,
      'Fix it, and run again.',
    );
  }
}

/** The variables with this prefix, under keys such as `save-exact`. */
function fromEnvironment(prefix: string): JsonObject {
  return Object.fromEntries(
    Object.entries(process.env)
      .filter(([name, value]) => value && name.toLowerCase().startsWith(prefix))
      .map(([name, value]) => [
        name.slice(prefix.length).toLowerCase().replaceAll('_', '-'),
        value,
      ]),
  );
}

export function pnpmConfigFolder(): string {
  const { XDG_CONFIG_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CONFIG_HOME) return join(XDG_CONFIG_HOME, 'pnpm');
  if (process.platform === 'darwin') return join(homedir(), 'Library/Preferences/pnpm');
  const isWindows = process.platform === 'win32' && LOCALAPPDATA;
  return isWindows ? join(LOCALAPPDATA, 'pnpm/config') : join(homedir(), '.config/pnpm');
}

function npmrcFiles(context: InstallContext): string[] {
  const { globalconfig, userconfig } = fromEnvironment('npm_config_') as Record<string, string>;
  const prefix = dirname(
    process.platform === 'win32' ? process.execPath : dirname(process.execPath),
  );
  return [
    globalconfig ?? join(prefix, 'etc/npmrc'),
    userconfig ?? join(homedir(), '.npmrc'),
    join(installRoot(context), '.npmrc'),
  ];
}

/** What pnpm recorded about its last install. */
export async function pnpmState(
  context: InstallContext,
): Promise<{ version: string | undefined; pendingBuilds: string[] }> {
  const file = join(installRoot(context), 'node_modules/.modules.yaml');
  const { packageManager, pendingBuilds } = await readSettings(file, 'yaml');
  return {
    version: typeof packageManager === 'string' ? packageManager.split('@')[1] : undefined,
    pendingBuilds: Array.isArray(pendingBuilds) ? pendingBuilds.map(String) : [],
  };
}

/** Each source of the manager's settings, the one that wins last. */
export async function settingsLayers(
  context: InstallContext,
  { skipsNpmrc = false }: { skipsNpmrc?: boolean } = {},
): Promise<JsonObject[]> {
  const npmrc = skipsNpmrc ? [] : npmrcFiles(context);
  const read = (files: string[], format: Format): Promise<JsonObject[]> =>
    Promise.all(files.map((file) => readSettings(file, format)));
  const nearestLast = (...names: string[]): string[] =>
    [homedir(), ...ancestors(context.root).reverse()].flatMap((folder) =>
      names.map((name) => join(folder, name)),
    );
  switch (context.packageManager.dialect) {
    case 'npm':
      return [...(await read(npmrc, 'ini')), fromEnvironment('npm_config_')];
    case 'pnpm': {
      // From 11, .npmrc holds only registries and tokens.
      const readsNpmrc = Number.parseInt((await pnpmState(context)).version ?? '') < 11;
      const older = readsNpmrc ? [join(pnpmConfigFolder(), 'rc'), ...npmrc] : [];
      const yaml = [
        join(pnpmConfigFolder(), 'config.yaml'),
        join(installRoot(context), 'pnpm-workspace.yaml'),
      ];
      return [
        ...(await read(older, 'ini')),
        ...(await read(yaml, 'yaml')),
        fromEnvironment(readsNpmrc ? 'npm_config_' : 'pnpm_config_'),
      ];
    }
    case 'yarn':
      return [
        ...(await read(npmrc, 'ini')),
        ...(await read(nearestLast('.yarnrc'), 'yarnrc')),
        fromEnvironment('yarn_'),
      ];
    case 'berry':
      return [...(await read(nearestLast('.yarnrc.yml'), 'yaml')), fromEnvironment('yarn_')];
    case 'bun':
      return (await read(nearestLast('.bunfig.toml', 'bunfig.toml'), 'toml'))
        .map((settings) => valueAt(settings, ['install']))
        .filter(isJsonObject);
  }
}

/** Takes `saveExact`, and finds `save-exact` too. */
export function settingOf(layers: readonly JsonObject[], name: string): unknown {
  const dashed = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return layers.map((layer) => layer[name] ?? layer[dashed]).findLast((own) => own != null);
}

/** A setting of one value as text, since an .npmrc and a variable know no other type. */
export function textSetting(layers: readonly JsonObject[], name: string): string | undefined {
  const value = settingOf(layers, name);
  const isPlain =
    typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
  return isPlain ? String(value) : undefined;
}
