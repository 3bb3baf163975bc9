import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { IntegrateError } from '../system/errors.js';
import { removePath } from '../system/files.js';
import { workerPath } from '../system/own-package.js';
import type { Runner } from '../system/runner.js';
import { readText } from '../system/text-file.js';
import { errorExcerpt, oneLine, printable, shorten } from '../system/text.js';
import { modulesFolders } from '../workspace/module-paths.js';
import type { Workspace } from '../workspace/workspace.js';
import { loopbackOnly } from './offline.js';
import { basePathIn, type Site } from './serve.js';

const START_MS = 20_000;

export interface ServerRequest {
  outputPath: string;
  workspace: Workspace;
  runner: Runner;
  /** Variables to leave empty, so that no proof spends a real key. */
  withheld: readonly string[];
}

export function serverEntry(outputPath: string): string | undefined {
  const entry = join(outputPath, 'server', 'server.mjs');
  return existsSync(entry) ? entry : undefined;
}

/** The errors in a server's log, or in that of prerendering. */
export function loggedErrors(log: string): string[] {
  return printable(log)
    .split('\n')
    .filter((line) => /^(?:\S+ )?(?:ERROR\b|\[?error[\]:]|\w*Error\b)|^Unhandled/.test(line))
    .map((line) => shorten(oneLine(line), 300));
}

/**
 * Links node_modules into the output for external packages: first the workspace's own, then a
 * hoisted one.
 */
function linkModules(outputPath: string, { root }: Workspace): void {
  const moduleFolders = modulesFolders(root).filter((folder) => existsSync(folder));
  for (const [index, folder] of ['server', ''].entries()) {
    const [moduleFolder, link] = [moduleFolders[index], join(outputPath, folder, 'node_modules')];
    if (moduleFolder && !existsSync(link)) symlinkSync(moduleFolder, link, 'junction');
  }
}

/** Starts the app's own built server on loopback. */
export async function startServer({
  outputPath,
  workspace,
  runner,
  withheld,
}: ServerRequest): Promise<Site> {
  const portFile = join(outputPath, 'port');
  removePath(portFile);
  linkModules(outputPath, workspace);

  const stopper = new AbortController();
  const signal = AbortSignal.any([stopper.signal, runner.settings.signal ?? []].flat());
  const preload = pathToFileURL(workerPath('verify/server-preload.js')).href;
  const env = {
    ...Object.fromEntries(withheld.map((name) => [name, ''])),
    ...loopbackOnly(),
    FAM_INTEGRATE_PORT_FILE: portFile,
    NG_ALLOWED_HOSTS: '127.0.0.1',
  };
  let log = '';
  let hasEnded = false;
  const running = runner
    .with({ signal, timeoutSeconds: undefined })
    .run(process.execPath, ['--import', preload, serverEntry(outputPath) as string], {
      env,
      onOutput: (text) => (log += text),
    })
    .catch(() => undefined)
    .finally(() => (hasEnded = true));
  const close = async (): Promise<void> => {
    stopper.abort();
    await running;
  };

  for (const end = Date.now() + START_MS; !hasEnded && Date.now() < end; await sleep(40)) {
    const port = readText(portFile);
    if (!port) continue;
    return {
      url: `http://127.0.0.1:${port}${basePathIn(outputPath, workspace.project.index.output)}`,
      close,
      errors: () => [...(hasEnded ? ['The server has ended.'] : []), ...loggedErrors(log)],
    };
  }
  await close();
  runner.settings.signal?.throwIfAborted();
  throw new IntegrateError(
    'server-failed',
    `The build passed, but its server does not start.\n${errorExcerpt(log.replace(/^.{500,}$/gm, ''), 4)}`.trim(),
    'Code that needs window or document, or a key, must not run while the server loads.',
  );
}
