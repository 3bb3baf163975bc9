import { Backend } from '../../backend/backend.js';
import { isLoopback, parseHost } from '../../backend/hosts.js';
import { devServerProxyFile, readProxyConfig, type ProxyRule } from '../../backend/proxy-config.js';
import { readStorageState } from '../../backend/storage-state.js';
import { IntegrateError } from '../../system/errors.js';
import { listed } from '../../system/text.js';
import type { Run } from '../../run/run.js';

async function proxyRules({ options, workspace, runner, progress }: Run): Promise<ProxyRule[]> {
  if (options.proxyConfig !== undefined)
    return readProxyConfig(options.cwd ?? '.', options.proxyConfig, runner);
  const file = devServerProxyFile(workspace.project);
  try {
    return file === undefined ? [] : await readProxyConfig(workspace.root, file, runner);
  } catch (error) {
    // The user did not ask for this file, so its faults do not refuse the run.
    if (!(error instanceof IntegrateError)) throw error;
    progress.warn(`The pages are opened without a back end. ${error.message}`);
    return [];
  }
}

async function consentedHosts({ options }: Run, proxy: readonly ProxyRule[]): Promise<string[]> {
  const hosts = (options.allowBackend ?? []).map(parseHost);
  if (options.offline) return [];
  const isOpen = ({ host, hostname }: URL): boolean =>
    !isLoopback(hostname) && !hosts.includes(host) && !hosts.includes(hostname);
  for (const { target } of proxy) {
    if (!isOpen(target)) continue;
    const text = `The proxy config leads to ${target.host}. May the app's pages ask it, once each?`;
    const answer = await options.ask?.({ text, kind: 'confirm', choices: [] });
    if (answer !== 'yes') break;
    hosts.push(target.host);
  }
  return hosts;
}

export async function openBackend(run: Run): Promise<Backend> {
  if (!run.browser) return new Backend();
  const { storageState, cwd = '.' } = run.options;
  const user = storageState === undefined ? undefined : readStorageState(cwd, storageState);
  const proxy = await proxyRules(run);
  return new Backend({ proxy, user, allowedHosts: await consentedHosts(run, proxy) });
}

/** Says why pages may lack their data, and how to change that. */
export function backendWarnings(
  { refusedHosts, silentOrigins }: Backend,
  offline: boolean = false,
): string[] {
  const [refused, silent] = [[...refusedHosts].sort(), [...silentOrigins].sort()];
  const wayOut = offline
    ? 'which --offline rules out'
    : `which needs your consent: --allow-backend ${refused[0]}`;
  return [
    ...(refused.length > 0
      ? [
          `The app's pages ask ${listed(refused, 4)} for data, ${wayOut}. They are opened without it.`,
        ]
      : []),
    ...(silent.length > 0
      ? [
          `The back end at ${listed(silent, 4)} does not answer, so the pages are opened without its data.`,
        ]
      : []),
  ];
}
