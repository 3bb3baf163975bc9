import { TeamMemory } from '../memory/team-memory.js';
import { isPlanned } from '../plan/plan.js';
import { openActions, type OpenAction } from '../record/actions.js';
import type { ErrorCode } from '../system/error-codes.js';
import { IntegrateError } from '../system/errors.js';
import { ACTIONS_FILE, isReferencePath } from '../workspace/records.js';
import { recordedIntegrations } from '../workspace/manifest.js';
import { fileText, findWorkspaceRoot, type Workspace } from '../workspace/workspace.js';
import { readText } from '../system/text-file.js';
import { join } from 'node:path';
import { showDocs } from './docs/list-search-show.js';
import { outcomeOf, type Outcome } from './docs/options.js';
import { runCommandJob } from '../run/command-job.js';
import type { PlanOptions } from '../run/options.js';
import { planRun } from '../stages/plan.js';

/** The unticked items of the checklist. Never throws. */
export function readActions({ cwd = '.' }: { cwd?: string } = {}): Promise<
  Outcome<{ openActions: OpenAction[] }>
> {
  return outcomeOf({ openActions: [] as OpenAction[] }, (body) => {
    body.openActions = openActions(readText(join(findWorkspaceRoot(cwd), ACTIONS_FILE)));
  });
}

function recordedReference(workspace: Workspace, library: string): string | undefined {
  const path = recordedIntegrations(workspace.manifest, workspace.project.name).find((record) =>
    [record.name, record.package].includes(library),
  )?.reference;
  return isReferencePath(path) ? fileText(workspace, path) : undefined;
}

/** A library's reference: the workspace's own, else the cache's, else the one that `add` would write. Never throws. */
export function readReference({
  library,
  ...options
}: PlanOptions & { library: string }): Promise<Outcome<{ text?: string }>> {
  return outcomeOf<{ text?: string }>({}, async (body) => {
    const cached = (await showDocs({ library, cwd: options.cwd })).text;
    const asked = { ...options, libraries: [library] };
    const { error } = await runCommandJob(asked, async ({ read, runner, progress }) => {
      const workspace = await read();
      body.text = recordedReference(workspace, library) ?? cached;
      if (body.text !== undefined) return;
      const memory = new TeamMemory(workspace.root, undefined, progress.secrets);
      body.text = (await planRun(workspace, asked, runner, progress, memory))
        .filter(isPlanned)
        .at(-1)?.reference.text;
    });
    body.text ??= cached;
    if (body.text !== undefined) return;
    throw new IntegrateError(
      (error?.code as ErrorCode | undefined) ?? 'not-cached',
      error?.message ?? `${library} has no reference.`,
      error?.hint ?? `Run: fam-integrate docs fetch ${library}`,
    );
  });
}
