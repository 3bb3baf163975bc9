import { join, relative } from 'node:path';
import { errorExcerpt, listed } from '../system/text.js';
import { readTextFile } from '../system/text-file.js';
import { hasEslintConfig } from '../workspace/detect.js';
import { MANIFEST_FILE } from '../workspace/manifest.js';
import { installedPackage, packageDirectory } from '../workspace/packages.js';
import { reread, type Workspace } from '../workspace/workspace.js';
import type { Formatter } from './formatter.js';
import type { Workbench } from './steps.js';

type Bench = Omit<Workbench, 'conversation'>;

const LINTABLE = /\.([cm]?[jt]s|html)$/;

interface LintResult {
  filePath: string;
  messages: { severity: number; line?: number; ruleId: string | null; message: string }[];
}

/** The script of a tool that the project itself depends on. */
function ownTool(workspace: Workspace, name: string): string | undefined {
  const folder = workspace.dependencies.has(name) && packageDirectory(workspace.root, name);
  const bin = folder && installedPackage(workspace.root, name)?.bin;
  const script = typeof bin === 'object' ? bin[name] : bin;
  return folder && script ? join(folder, script) : undefined;
}

async function lint(script: string, files: string[], bench: Bench): Promise<void> {
  const args = [script, '--fix', '--quiet', '--format', 'json', '--', ...files];
  const { ok, stdout, output } = await bench.runner.run(process.execPath, args, {
    label: 'ESLint',
  });
  if (ok) return;
  if (!stdout.startsWith('['))
    return bench.warn(`ESLint could not run:\n${errorExcerpt(output, 3)}`);
  const errors = (JSON.parse(stdout) as LintResult[]).flatMap(({ filePath, messages }) =>
    messages.map(
      ({ line, ruleId, message }) =>
        `${relative(bench.workspace.root, filePath)}:${line} (${ruleId ?? message})`,
    ),
  );
  bench.warn(`ESLint finds errors that it cannot fix: ${listed(errors, 4)}`);
}

/** Runs the project's own linter and formatter on what a library touched. */
export async function tidy(
  bench: Bench,
  formatter: Formatter,
  except: ReadonlySet<string> = new Set(),
): Promise<void> {
  const { transaction } = bench;
  const workspace = await reread(bench.workspace);
  const files = transaction.touched().filter((file) => {
    // A manifest of the user's keeps its formatting, and both tools would garble other encodings.
    const isKept = file === MANIFEST_FILE && bench.workspace.manifest !== undefined;
    if (isKept || except.has(file) || file === workspace.packageManager.lockFile) return false;
    return readTextFile(join(workspace.root, file))?.encoding === 'utf8';
  });
  await transaction.keepFormats();

  const eslint = ownTool(workspace, 'eslint');
  const code = files.filter((file) => LINTABLE.test(file));
  await transaction.change(files, async () => {
    if (eslint && code.length > 0 && hasEslintConfig(workspace)) await lint(eslint, code, bench);
    const fault = await formatter.format(files, workspace, bench.runner);
    if (fault) bench.warn(`Prettier could not format every file:\n${errorExcerpt(fault, 3)}`);
  });
}
