import { withCorrections } from '../record/manifest-entry.js';
import { asIntegrateError } from '../system/errors.js';
import { Runner } from '../system/runner.js';
import { editWorkspaceFile } from '../system/text-file.js';
import { MANIFEST_FILE } from '../workspace/manifest.js';
import {
  findWorkspaceRoot,
  readWithoutManifest,
  readWorkspace,
  type Workspace,
} from '../workspace/workspace.js';
import * as checks from './doctor-checks.js';
import type { IntegrateOptions } from '../run/options.js';
import { EXIT, type Failure } from '../run/result.js';

export interface DoctorOptions extends Pick<
  IntegrateOptions,
  'cwd' | 'project' | 'browser' | 'offline'
> {
  /** First correct the manifest where it disagrees with the workspace. */
  fix?: boolean;
  /** @deprecated Use `fix`. */
  mendManifest?: boolean;
  /** Where nothing else would stop `add`, also build and open the app. The command does so by default. */
  build?: boolean;
}

export interface Finding extends checks.Verdict {
  topic:
    | 'git'
    | 'workspace'
    | 'node'
    | 'package-manager'
    | 'browser'
    | 'manifest'
    | 'peers'
    | 'references'
    | 'actions'
    | 'build';
}

export interface Diagnosis {
  schemaVersion: 1;
  /** No finding is an error. */
  ok: boolean;
  exitCode: number;
  findings: Finding[];
  error?: Failure;
}

type Check = () => checks.Verdict[] | Promise<checks.Verdict[]>;

/** An error that a check throws is reported as a finding. */
async function findingsOf(topic: Finding['topic'], check: Check): Promise<Finding[]> {
  try {
    return (await check()).map((verdict) => ({ topic, ...verdict }));
  } catch (thrown) {
    const { message, hint } = asIntegrateError(thrown);
    return [
      {
        topic,
        level: 'error',
        message,
        fix: hint,
      },
    ];
  }
}

async function examine(
  root: string,
  { project, browser, offline, mendManifest, fix = mendManifest, build }: DoctorOptions,
): Promise<Finding[]> {
  const runner = new Runner({ cwd: root });
  let read: Workspace | undefined;
  const unread = await findingsOf('workspace', async () => {
    await readWithoutManifest(root, project);
    return [];
  });
  // The rest of the workspace is readable, so what fails now is the manifest.
  const unreadManifest = await findingsOf('manifest', async () => {
    if (unread.length > 0) return [];
    const found = await readWorkspace(root, project);
    if (fix) editWorkspaceFile(root, MANIFEST_FILE, (text) => text && withCorrections(text, found));
    read = fix ? await readWorkspace(root, project) : found;
    return [];
  });
  const inWorkspace =
    (check: (workspace: Workspace, runner: Runner) => ReturnType<Check>): Check =>
    () =>
      read ? check(read, runner) : [];
  const all = await Promise.all([
    findingsOf('git', () => checks.checkGit(runner, read)),
    findingsOf('workspace', inWorkspace(checks.checkWorkspace)),
    findingsOf('node', inWorkspace(checks.checkNode)),
    findingsOf('package-manager', inWorkspace(checks.checkPackageManager)),
    findingsOf('browser', () => checks.checkBrowser(browser)),
    findingsOf('manifest', inWorkspace(checks.checkManifest)),
    findingsOf('peers', inWorkspace(checks.checkPeers)),
    findingsOf('references', inWorkspace(checks.checkReferences)),
    findingsOf('actions', inWorkspace(checks.checkActions)),
  ]);
  const findings = [...unread, ...unreadManifest, ...all.flat()];
  if (!build || findings.some(({ level }) => level === 'error')) return findings;
  const options = { cwd: root, project, browser, offline };
  return [...findings, ...(await findingsOf('build', () => checks.checkBuild(options)))];
}

/** Reports on all that a run depends on. Never throws. */
export async function doctor(options: DoctorOptions = {}): Promise<Diagnosis> {
  try {
    const findings = await examine(findWorkspaceRoot(options.cwd ?? '.'), options);
    const ok = findings.every(({ level }) => level !== 'error');
    return { schemaVersion: 1, ok, exitCode: ok ? EXIT.done : EXIT.failed, findings };
  } catch (thrown) {
    const { code, message, hint } = asIntegrateError(thrown);
    return {
      schemaVersion: 1,
      ok: false,
      exitCode: EXIT.refused,
      findings: [],
      error: { code, message, hint },
    };
  }
}
