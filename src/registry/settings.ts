// The registry is queried through npm, so the other managers' registry settings are translated for it.
import { homedir } from 'node:os';
import { join } from 'node:path';
import semver from 'semver';
import { isJsonObject, readJson, valueAt, type JsonObject } from '../system/json.js';
import { ancestors } from '../system/paths.js';
import { readText } from '../system/text-file.js';
import { installRoot } from '../workspace/managers/dialects.js';
import { pnpmConfigFolder, readSettings, settingsLayers } from '../workspace/managers/settings.js';
import { PACKAGE_FILE } from '../workspace/packages.js';
import type { Workspace } from '../workspace/workspace.js';
import type { ReleasePolicy } from './registry.js';
import { ageGateOf } from './release-age.js';

interface RegistrySource {
  /** The scope without its @. It is absent for the default registry. */
  scope?: string;
  url?: string;
  token?: string;
  /** In the form user:password. */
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

function berrySources(settings: JsonObject): RegistrySource[] {
  const source = (own: unknown): RegistrySource => ({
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

function yarnSources(settings: JsonObject): RegistrySource[] {
  return Object.entries(settings).flatMap(([key, url]) => {
    const found = /^(?:@([^:]+):)?registry$/.exec(key);
    return found ? [{ scope: found[1], url: textAt(url) }] : [];
  });
}

/** `registries` has each scope with its URL, or each URL with its scopes. */
function pnpmSources(settings: JsonObject): RegistrySource[] {
  const declared = entriesAt(settings, 'registries').flatMap(([key, own]) => {
    const scopes = typeof own === 'string' ? [key] : [valueAt(own, ['scopes']) ?? []].flat();
    return scopes.map((scope) => ({
      scope: /^@(.+)/.exec(textAt(scope) ?? '')?.[1],
      url: textAt(own) ?? key,
    }));
  });
  return [{ url: textAt(settings, 'registry') }, ...declared];
}

/** The tokens that `pnpm login` has saved. */
async function pnpmLogins(): Promise<RegistrySource[]> {
  const logins = await readSettings(join(pnpmConfigFolder(), 'auth.ini'), 'ini');
  return Object.entries(logins).flatMap(([key, token]) => {
    const url = /^(\/\/.+):_authToken$/.exec(key)?.[1];
    return url ? [{ scope: LOGIN_ONLY, url, token: textAt(token) }] : [];
  });
}

function bunSources(install: JsonObject): RegistrySource[] {
  const source = (own: unknown): RegistrySource => {
    const [user, password] = [textAt(own, 'username'), textAt(own, 'password')];
    return {
      url: textAt(own) ?? textAt(own, 'url'),
      token: textAt(own, 'token'),
      login: user && `${user}:${password}`,
    };
  };
  return [
    source(install.registry),
    ...entriesAt(install, 'scopes').map(([scope, own]) => ({
      ...source(own),
      scope: scope.replace(/^@/, ''),
    })),
  ];
}

async function sourcesOf(workspace: Workspace): Promise<RegistrySource[]> {
  const { dialect } = workspace.packageManager;
  // npm reads each .npmrc itself.
  const layers = dialect === 'npm' ? [] : await settingsLayers(workspace, { skipsNpmrc: true });
  const { YARN_NPM_REGISTRY_SERVER: url, YARN_NPM_AUTH_TOKEN: token } = process.env;
  if (dialect === 'berry') return [...layers.flatMap(berrySources), { url, token }];
  if (dialect === 'pnpm') return [...(await pnpmLogins()), ...layers.flatMap(pnpmSources)];
  return layers.flatMap(dialect === 'yarn' ? yarnSources : bunSources);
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

/** The Node that `devEngines` asks for, and the manager's age gate. */
export async function releasePolicy(workspace: Workspace): Promise<ReleasePolicy> {
  const node = [workspace.root, installRoot(workspace)]
    .flatMap((folder) => valueAt(readJson(join(folder, PACKAGE_FILE)), ['devEngines', 'runtime']))
    .find((runtime) => valueAt(runtime, ['name']) === 'node');
  return {
    node: semver.validRange(textAt(node, 'version')) ?? undefined,
    ageGate: await ageGateOf(workspace),
  };
}
