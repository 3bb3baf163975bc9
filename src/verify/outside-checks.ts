// The parts of a proof that need no page.
import { join } from 'node:path';
import type { Proof } from '../recipes/schema.js';
import { messageOf } from '../system/errors.js';
import type { Runner } from '../system/runner.js';
import { errorExcerpt, oneLine, shorten } from '../system/text.js';
import { cliDirectory } from '../workspace/devkit.js';
import { NX_ENV, nxScript } from '../workspace/nx.js';
import type { Workspace } from '../workspace/workspace.js';
import { plantFile, removePlayground, type Probe } from './playground.js';
import type { ProbeOutcome } from './visit.js';

const REQUEST_MS = 20_000;

async function responseTo(
  { path, post }: Proof['requests'][number],
  base: string,
): Promise<string> {
  const sending = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(post),
  };
  try {
    const url = new URL(path, base);
    if (url.origin !== new URL(base).origin)
      return `not asked for, since ${path} is no path of the app`;
    const response = await fetch(url, {
      ...(post === undefined ? {} : sending),
      redirect: 'manual',
      signal: AbortSignal.timeout(REQUEST_MS),
    });
    const next = new URL(response.headers.get('location') ?? 'about:blank', base);
    // Follow one redirect, because an app may send its start page to a route or a locale.
    const final =
      next.origin === new URL(base).origin ? await fetch(next, { redirect: 'manual' }) : response;
    return `${final.status} ${await final.text()}`;
  } catch (error) {
    return messageOf(error);
  }
}

export async function checkRequests(
  { library, proof }: Probe,
  base: string,
  hasServer: boolean = true,
): Promise<ProbeOutcome> {
  const outcome: ProbeOutcome = { library, held: [], failed: [] };
  for (const request of proof.requests) {
    const answer =
      request.needsServer && !hasServer
        ? 'missing, since the build has no server that starts'
        : await responseTo(request, base);
    if (answer.includes(request.text)) outcome.held.push(request.says);
    else
      outcome.failed.push(
        `expected "${request.says}", but the answer is ${shorten(oneLine(answer), 160)}`,
      );
  }
  return outcome;
}

/**
 * Whether a proof from a cloned repository may run this command without consent. Only a lint
 * without fixes is allowed.
 */
export function isHarmless(
  { ng }: Proof['plantedFaults'][number],
  { project }: Workspace,
): boolean {
  const [command, ...rest] = ng;
  const known = [
    project.name,
    '--lint-file-patterns={file}',
    '--lint-file-patterns',
    '{file}',
    '--quiet',
  ];
  return (
    command === 'lint' &&
    !project.name.startsWith('-') &&
    rest.every((word) => known.includes(word))
  );
}

export async function checkPlantedFaults(
  { library, proof }: Probe,
  workspace: Workspace,
  runner: Runner,
): Promise<ProbeOutcome> {
  const outcome: ProbeOutcome = { library, held: [], failed: [] };
  for (const { source, ng, text, says } of proof.plantedFaults) {
    try {
      const file = plantFile(workspace, source);
      const args = [
        workspace.isNx
          ? nxScript(workspace.root)
          : join(cliDirectory(workspace.root), 'bin', 'ng.js'),
        ...ng.map((word) => word.replace('{file}', () => file)),
      ];
      const { ok, output } = await runner.run(process.execPath, args, {
        env: { NG_CLI_ANALYTICS: 'false', ...NX_ENV },
        label: `ng ${ng[0]}`,
      });
      if (!ok && output.includes(text)) outcome.held.push(says);
      else
        outcome.failed.push(
          `expected "${says}", but ng ${ng[0]} says: ${oneLine(errorExcerpt(output, 3))}`,
        );
    } finally {
      removePlayground(workspace);
    }
  }
  return outcome;
}
