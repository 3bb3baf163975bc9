import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import picomatch from 'picomatch';
import { IntegrateError, messageOf } from '../system/errors.js';
import { isJsonObject, readJson, type JsonObject } from '../system/json.js';
import { isFile } from '../system/paths.js';
import type { Runner } from '../system/runner.js';
import { errorExcerpt } from '../system/text.js';
import type { Project } from '../workspace/project.js';

const OUTPUT_MARKER = 'fam-integrate-proxy:';
// A config script may print or exit, so it is loaded in a child process. Functions are returned as
// source text.
const PRINT_CONFIG = `let config = await import(process.argv[1]);
while (config && 'default' in config) config = await config.default;
console.log('\\n${OUTPUT_MARKER}' + JSON.stringify(config, (_, value) => typeof value === 'function' ? String(value) : value));
process.exit(0);`;

/** One entry of the dev server's proxy config. A path includes its query. */
export interface ProxyRule {
  matches: (path: string) => boolean;
  target: URL;
  rewrite: (path: string) => string;
  headers: Record<string, string>;
  /** Whether the target's certificate is checked. */
  isSecure: boolean;
}

function invalid(file: string, cause: string): IntegrateError {
  return new IntegrateError(
    'invalid-proxy-config',
    `The proxy config ${file} ${cause}`,
    'Give a file that ng serve accepts: --proxy-config FILE',
  );
}

function matcherOf(context: string): ProxyRule['matches'] {
  if (context.startsWith('^')) {
    const pattern = new RegExp(context);
    return (path) => pattern.test(path);
  }
  if (!picomatch.scan(context).isGlob) return (path) => path.startsWith(context);
  const isMatch = picomatch(context, { dot: true });
  return (path) => isMatch(path.split('?')[0] ?? '');
}

function rewriterOf(rewrite: unknown): ProxyRule['rewrite'] {
  if (typeof rewrite === 'string') {
    const run = (path: string): string =>
      String(runInNewContext(`(${rewrite})(path)`, { path }, { timeout: 1000 }));
    // A function that uses outside variables fails here, where the error can still name the file.
    run('/');
    return run;
  }
  const pairs = Object.entries(isJsonObject(rewrite) ? rewrite : {}).map(
    ([pattern, text]) => [new RegExp(pattern), String(text)] as const,
  );
  return (path) =>
    pairs.map(([pattern, text]) => path.replace(pattern, text)).find((next) => next !== path) ??
    path;
}

function targetOf(target: unknown): URL {
  if (!isJsonObject(target)) return new URL(String(target));
  const { protocol = 'http:', host, hostname = host, port } = target as Record<string, string>;
  return new URL(`${protocol.replace(':', '')}://${hostname}${port ? `:${port}` : ''}`);
}

function entriesOf(config: unknown): [string, JsonObject][] {
  if (Array.isArray(config)) {
    return config
      .filter(isJsonObject)
      .flatMap((entry) =>
        [entry.context ?? []]
          .flat()
          .map((context): [string, JsonObject] => [`${context as string}`, entry]),
      );
  }
  if (!isJsonObject(config)) throw new Error('it is neither an object nor a list');
  return Object.entries(config).map(([context, entry]) => [
    context,
    isJsonObject(entry) ? entry : { target: entry },
  ]);
}

async function load(path: string, file: string, runner: Runner): Promise<unknown> {
  if (/\.json$/i.test(path)) return readJson(path, file);
  const args = ['--input-type=module', '--eval', PRINT_CONFIG, pathToFileURL(path).href];
  const { ok, stdout, output } = await runner.run(process.execPath, args, {
    label: 'Loading the proxy config',
    quiet: true,
  });
  if (!ok) throw invalid(file, `does not load:\n${errorExcerpt(output, 2)}`);
  return JSON.parse(stdout.slice(stdout.lastIndexOf(OUTPUT_MARKER) + OUTPUT_MARKER.length));
}

/** The file that `ng serve` would use, relative to the workspace. */
export function devServerProxyFile({ targets: { serve } }: Project): string | undefined {
  const chosen = serve?.configurations?.[serve.defaultConfiguration ?? ''];
  const file = chosen?.proxyConfig ?? serve?.options?.proxyConfig;
  return typeof file === 'string' && file !== '' ? file : undefined;
}

export async function readProxyConfig(
  folder: string,
  file: string,
  runner: Runner,
): Promise<ProxyRule[]> {
  const path = resolve(folder, file);
  if (!isFile(path)) throw invalid(file, 'does not exist.');
  const config = await load(path, file, runner);
  try {
    return entriesOf(config)
      .filter(([, { target }]) => target)
      .map(([context, entry]) => ({
        matches: matcherOf(context),
        target: targetOf(entry.target),
        rewrite: rewriterOf(entry.pathRewrite ?? entry.rewrite),
        headers: (isJsonObject(entry.headers) ? entry.headers : {}) as Record<string, string>,
        isSecure: entry.secure !== false,
      }))
      .filter(({ target }) => target.protocol === 'http:' || target.protocol === 'https:');
  } catch (error) {
    throw invalid(file, `cannot be used: ${messageOf(error)}.`);
  }
}
