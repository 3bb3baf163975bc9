import { workerPath } from '../system/own-package.js';

const PROXIES = ['HTTP_PROXY', 'HTTPS_PROXY', 'ALL_PROXY'].flatMap((name) => [
  name,
  name.toLowerCase(),
]);

/** The environment variables that restrict a Node process, its threads and its children to loopback. */
export function loopbackOnly(): Record<string, string> {
  const preload = JSON.stringify(workerPath('verify/loopback-only.cjs'));
  return {
    ...Object.fromEntries(PROXIES.map((name) => [name, ''])),
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --require ${preload}`.trim(),
  };
}
