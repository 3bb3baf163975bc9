// The registry is asked through npm, so what Yarn and Bun keep in files of their own is passed on to it.
import { homedir } from 'node:os';
import { join } from 'node:path';
import { IntegrateError, messageOf } from '../system/errors.js';
import { isJsonObject, valueAt } from '../system/json.js';
import { ancestors } from '../system/paths.js';
import { readText } from '../system/text-file.js';
import type { Workspace } from '../workspace/workspace.js';

interface Source {
  /** Without its @. Absent for the default registry. */
  scope?: string;
  url?: string;
  token?: string;
  /** user:password */
  login?: string;
}

const LOGIN_ONLY = '*';
const VARIABLE = /\$\{(\w+)(?::?-([^}]*))?\}|\$(\w+)/g;

function textAt(value: unknown, key?: string): string | undefined {
  const found = key === undefined ? value : valueAt(value, [key]);
  if (typeof found !== 'string') return undefined;
  return found.replace(
    VARIABLE,
    (all, braced?: string, fallback?: string, bare?: string) =>
      process.env[braced ?? bare ?? ''] ?? (braced ? (fallback ?? '') : all),
  );
}

function entriesAt(value: unknown, ...path: string[]): [string, unknown][] {
  const found = valueAt(value, path);
  return isJsonObject(found) ? Object.entries(found) : [];
}

/** The nearest file last, so that it wins. */
async function fromFiles(
  root: string,
  names: string[],
  read: (text: string) => Source[] | Promise<Source[]>,
): Promise<Source[]> {
  const sources: Source[] = [];
  for (const file of [homedir(), ...ancestors(root).reverse()].flatMap((folder) =>
    names.map((name) => join(folder, name)),
  )) {
    try {
      const text = readText(file);
      if (text !== undefined) sources.push(...(await read(text)));
    } catch (error) {
      // The later lines of a parser's message quote the file, and may hold a token.
      throw new IntegrateError(
        'invalid-settings',
        `${file} cannot be read: ${messageOf(error).split('\n')[0]}`,
        'Mend it, and run again.',
      );
    }
  }
  return sources;
}

async function ofBerry(text: string): Promise<Source[]> {
  const settings: unknown = (await import('yaml')).parse(text);
  const source = (own: unknown): Source => ({
    url: textAt(own, 'npmRegistryServer'),
    token: textAt(own, 'npmAuthToken'),
    login: textAt(own, 'npmAuthIdent'),
  });
  return [
    source(settings),
    ...entriesAt(settings, 'npmScopes').map(([scope, own]) => ({ ...source(own), scope })),
    ...entriesAt(settings, 'npmRegistries').map(([url, own]) => ({
      ...source(own),
      url,
      scope: LOGIN_ONLY,
    })),
  ];
}

function ofYarn(text: string): Source[] {
  const lines = text.matchAll(/^"?(?:@([^:"]+):)?registry"?\s+"?([^"\s]+)/gm);
  return [...lines].map(([, scope, url]) => ({ scope, url }));
}

async function ofBun(text: string): Promise<Source[]> {
  const settings = (await import('smol-toml')).parse(text);
  const source = (own: unknown): Source => {
    const [user, password] = [textAt(own, 'username'), textAt(own, 'password')];
    return {
      url: textAt(own) ?? textAt(own, 'url'),
      token: textAt(own, 'token'),
      login: user && `${user}:${password}`,
    };
  };
  return [
    source(valueAt(settings, ['install', 'registry'])),
    ...entriesAt(settings, 'install', 'scopes').map(([scope, own]) => ({
      ...source(own),
      scope: scope.replace(/^@/, ''),
    })),
  ];
}

async function sourcesOf({ root, packageManager }: Workspace): Promise<Source[]> {
  const { YARN_NPM_REGISTRY_SERVER: url, YARN_NPM_AUTH_TOKEN: token } = process.env;
  if (packageManager.dialect === 'berry')
    return [...(await fromFiles(root, ['.yarnrc.yml'], ofBerry)), { url, token }];
  if (packageManager.dialect === 'yarn') return fromFiles(root, ['.yarnrc'], ofYarn);
  return packageManager.dialect === 'bun'
    ? fromFiles(root, ['.bunfig.toml', 'bunfig.toml'], ofBun)
    : [];
}

function tokensInNpmrc(root: string): string[] {
  const texts = [
    ...[homedir(), ...ancestors(root)].map((folder) => join(folder, '.npmrc')),
    process.env.npm_config_userconfig ?? '',
  ].map(readText);
  return [
    ...texts
      .join('\n')
      .matchAll(/(?:_authToken|_auth|_password)\s*=\s*"?([^"\s]+)|\/\/[^/\s:]+:([^/\s@]+)@/g),
  ].flatMap(([, token, password]) => textAt(token ?? password) ?? []);
}

/** The variables that make npm ask the registries that the workspace's own manager would, and the secrets among the settings. */
export async function registrySettings(
  workspace: Workspace,
): Promise<{ env: Record<string, string>; tokens: string[] }> {
  const sources = await sourcesOf(workspace);
  const urlOf = (scope?: string): string | undefined =>
    sources.findLast((source) => source.scope === scope && source.url)?.url;
  const env: Record<string, string> = {};
  for (const { scope, url, token, login } of sources) {
    if (url && scope !== LOGIN_ONLY) env[`npm_config_${scope ? `@${scope}:` : ''}registry`] = url;
    const key = `npm_config_${(url ?? urlOf(scope) ?? urlOf() ?? '').replace(/^\w+:|\/+$/g, '')}/:`;
    if (token) env[`${key}_authToken`] = token;
    else if (login)
      env[`${key}_auth`] = login.includes(':') ? Buffer.from(login).toString('base64') : login;
  }
  const tokens = sources.flatMap(({ token, login, url }) => [
    token,
    login?.replace(/^.*?:/, ''),
    /\/\/[^/:]+:([^/@]+)@/.exec(url ?? '')?.[1],
  ]);
  return {
    env,
    tokens: [...tokens.filter((token) => token !== undefined), ...tokensInNpmrc(workspace.root)],
  };
}
