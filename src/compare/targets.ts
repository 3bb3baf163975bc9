import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { removeEmptyFolder, removePath } from '../system/files.js';
import type { Runner } from '../system/runner.js';
import { printable, quotedWord } from '../system/text.js';
import type { Builder } from '../verify/builder.js';
import { withoutFontInlining } from '../verify/fonts.js';
import { loopbackOnly } from '../verify/offline.js';
import { cliDirectory } from '../workspace/devkit.js';
import { NX_ENV, nxScript } from '../workspace/nx.js';
import type { Project, Target } from '../workspace/project.js';
import type { Workspace } from '../workspace/workspace.js';
import { differsOnlyInOutput } from './output-only.js';

export const CHECK_TARGETS = ['test', 'lint'];
const BUILD = 'build:';
// Options with which a check would write into the workspace.
const WRITING_OPTIONS = { fix: 'fix', coverage: 'coverage', codeCoverage: 'code-coverage' };
// Angular's test builders make these, and delete only what they put inside. The inner one is first.
const TEST_OUTPUT_FOLDERS = ['dist/test-out', 'dist'];
const TEST_COUNTS = [
  /^\s*Tests:?\s.*?(\d+) passed/gm,
  /TOTAL: (\d+) SUCCESS/g,
  /Executed (\d+) of \d+ .*SUCCESS/g,
];

export interface TargetContext {
  workspace: Workspace;
  runner: Runner;
  builder: Builder;
  /** A folder for what a target writes. It is deleted afterwards. */
  scratch: string;
  offline: boolean;
  /** The path of Chrome, for a test runner that needs one. */
  browser: string | undefined;
}

export interface TargetRun {
  /** `unable` means that it could not run, or timed out. */
  status: 'passed' | 'failed' | 'unable';
  output: string;
  tests?: number;
}

/** The app's other build configurations, then its test and lint targets, fastest first. */
export function targetNames({ targets, configuration = '' }: Project): string[] {
  const configurations = Object.keys(targets.build?.configurations ?? {});
  return [
    ...configurations.filter((name) => name !== configuration).map((name) => BUILD + name),
    ...CHECK_TARGETS.filter((name) => name in targets),
  ];
}

export function isBuildTarget(name: string): boolean {
  return name.startsWith(BUILD);
}

/** Whether a target cannot fail where the production build passes. */
export function followsProduction(project: Project, name: string): boolean {
  return isBuildTarget(name) && differsOnlyInOutput(project, name.slice(BUILD.length));
}

async function runBuild(configuration: string, context: TargetContext): Promise<TargetRun> {
  const { project } = context.workspace;
  const { options: base, configurations = {} } = project.targets.build as Target;
  const options = { ...base, ...configurations[configuration] };
  const workspace = { ...context.workspace, project: { ...project, configuration, options } };
  // The builder turns off font inlining only for the production configuration.
  const optimization =
    context.offline &&
    (withoutFontInlining(workspace) ?? { optimization: options.optimization ?? true });
  const overrides = { outputPath: context.scratch, progress: false, watch: false, ...optimization };
  const { ok, output } = await context.builder.build(workspace, overrides, context.runner);
  return { status: ok ? 'passed' : 'failed', output };
}

/** Karma accepts a browser's path but no flags, so a wrapper script adds them. */
function browserForKarma(browser: string, { scratch, offline }: TargetContext): string {
  if (process.platform === 'win32') return browser;
  const flags = [
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ...(offline
      ? [
          '--no-proxy-server',
          '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
        ]
      : []),
  ];
  const script = join(scratch, 'browser.sh');
  mkdirSync(scratch, { recursive: true });
  writeFileSync(script, `#!/bin/sh\nexec ${[browser, ...flags].map(quotedWord).join(' ')} "$@"\n`, {
    mode: 0o755,
  });
  return script;
}

export function passedTests(output: string): number | undefined {
  const counts = TEST_COUNTS.map((pattern) => [...printable(output).matchAll(pattern)].at(-1)?.[1]);
  const count = counts.find((text) => text !== undefined);
  return count === undefined ? undefined : Number(count);
}

async function runCheck(name: string, context: TargetContext): Promise<TargetRun> {
  const { workspace, runner, browser, offline } = context;
  const { root, project, isNx } = workspace;
  const { builder = '', options = {} } = project.targets[name] as Partial<Target>;
  const isKarma = builder.endsWith(':karma') || options.runner === 'karma';
  if (isKarma && !browser) return { status: 'unable', output: 'It needs a browser.' };
  const args = [
    isNx ? nxScript(root) : join(cliDirectory(root), 'bin', 'ng.js'),
    ...(isNx ? ['run', `${project.name}:${name}`] : [name, project.name]),
    ...(/:(karma|unit-test|jest)$/.test(builder) || options.watch ? ['--watch=false'] : []),
    ...(isKarma ? ['--browsers=ChromeHeadless'] : []),
    ...Object.entries(WRITING_OPTIONS).flatMap(([option, flag]) =>
      options[option] ? [`--${flag}=false`] : [],
    ),
  ];
  const env = {
    CI: 'true',
    NG_CLI_ANALYTICS: 'false',
    ...NX_ENV,
    ...(offline ? loopbackOnly() : {}),
    ...(isKarma && browser ? { CHROME_BIN: browserForKarma(browser, context) } : {}),
  };
  const { ok, output } = await runner.run(process.execPath, args, {
    env,
    label: `The ${name} target`,
  });
  return {
    status: ok ? 'passed' : 'failed',
    output,
    tests: name === 'test' ? passedTests(output) : undefined,
  };
}

/** Runs one of `targetNames` once, without watch mode or prompts. */
export async function runTarget(name: string, context: TargetContext): Promise<TargetRun> {
  const newFolders = (name === 'test' ? TEST_OUTPUT_FOLDERS : [])
    .map((folder) => join(context.workspace.root, folder))
    .filter((folder) => !existsSync(folder));
  try {
    return await (isBuildTarget(name)
      ? runBuild(name.slice(BUILD.length), context)
      : runCheck(name, context));
  } catch (error) {
    if (!(error instanceof IntegrateError) || error.code !== 'timeout') throw error;
    return { status: 'unable', output: error.message };
  } finally {
    removePath(context.scratch);
    for (const folder of newFolders) removeEmptyFolder(folder);
  }
}
