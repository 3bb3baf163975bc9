import { join, relative } from 'node:path';
import { errorExcerpt, listed } from '../system/text.js';
import { editTextFile, readTextFile } from '../system/text-file.js';
import { hasEslintConfig } from '../workspace/detect.js';
import { MANIFEST_FILE } from '../workspace/manifest.js';
import { installedPackage, packageDirectory } from '../workspace/packages.js';
import { fileText, reread, type Workspace } from '../workspace/workspace.js';
import type { Formatter } from './formatter.js';
import { keepLayout } from './layout/index.js';
import { changesUsersLines, tidyOwnLines } from './layout/lines.js';
import type { StepContext } from './steps.js';

type TidyContext = Omit<StepContext, 'conversation'>;

const LINTABLE = /\.([cm]?[jt]s|html)$/;

interface LintResult {
  filePath: string;
  fixableErrorCount: number;
  messages: { severity: number; line?: number; ruleId: string | null; message: string }[];
}

/** The script of a tool that the project itself depends on. */
function projectBinary(workspace: Workspace, name: string): string | undefined {
  const folder = workspace.dependencies.has(name) && packageDirectory(workspace.root, name);
  const bin = folder && installedPackage(workspace.root, name)?.bin;
  const script = typeof bin === 'object' ? bin[name] : bin;
  return folder && script ? join(folder, script) : undefined;
}

async function lint(script: string, files: string[], context: TidyContext): Promise<void> {
  const args = [script, '--fix', '--quiet', '--format', 'json', '--', ...files];
  const { ok, stdout, output } = await context.runner.run(process.execPath, args, {
    label: 'ESLint',
  });
  if (ok) return;
  if (!stdout.startsWith('['))
    return context.warn(`ESLint could not run:\n${errorExcerpt(output, 3)}`);
  const errors = (JSON.parse(stdout) as LintResult[]).flatMap(({ filePath, messages }) =>
    messages.map(
      ({ line, ruleId, message }) =>
        `${relative(context.workspace.root, filePath)}:${line} (${ruleId ?? message})`,
    ),
  );
  context.warn(`ESLint finds errors that it cannot fix: ${listed(errors, 4)}`);
}

async function hasFixableErrors(
  script: string,
  file: string,
  input: string,
  { runner }: TidyContext,
): Promise<boolean> {
  const args = [script, '--quiet', '--format', 'json', '--stdin', `--stdin-filename=${file}`];
  const { stdout } = await runner.run(process.execPath, args, {
    label: 'ESLint',
    input,
    quiet: true,
  });
  const results = stdout.startsWith('[') ? (JSON.parse(stdout) as LintResult[]) : [];
  return results.some(({ fixableErrorCount }) => fixableErrorCount > 0);
}

/**
 * Lint errors that a file already had are left to the user. If it had none, every fix is due to our
 * change.
 */
async function lintOwnLines(script: string, files: string[], context: TidyContext): Promise<void> {
  const { workspace, transaction } = context;
  const texts = files.map((file) => [file, fileText(workspace, file) ?? ''] as const);
  await lint(script, files, context);
  for (const [file, edited] of texts) {
    const [original, tidied = ''] = [transaction.textBefore(file), fileText(workspace, file)];
    if (original === undefined || !changesUsersLines({ original, edited, tidied })) continue;
    if (await hasFixableErrors(script, file, original, context))
      editTextFile(join(workspace.root, file), () =>
        tidyOwnLines(file, { original, edited, tidied }),
      );
  }
}

/** Package managers and our manifest edits reformat more of a file than they change. */
async function keepJsonLayouts({ workspace, transaction }: TidyContext): Promise<void> {
  for (const file of ['package.json', MANIFEST_FILE]) {
    const [original, text] = [transaction.textBefore(file), fileText(workspace, file)];
    const kept = original && text && keepLayout(file, original, text);
    if (kept && kept !== text) await transaction.edit(file, () => kept);
  }
}

/** Runs the project's own linter and formatter on what a library touched. */
export async function tidy(
  context: TidyContext,
  formatter: Formatter,
  except: ReadonlySet<string> = new Set(),
): Promise<void> {
  const { transaction } = context;
  const workspace = await reread(context.workspace);
  const files = transaction.touched().filter((file) => {
    // An existing manifest keeps its formatting. Both tools would garble files that are not UTF-8.
    const isKept = file === MANIFEST_FILE && context.workspace.manifest !== undefined;
    if (isKept || except.has(file) || file === workspace.packageManager.lockFile) return false;
    return readTextFile(join(workspace.root, file))?.encoding === 'utf8';
  });
  await transaction.keepFormats();
  await keepJsonLayouts(context);

  const eslint = projectBinary(workspace, 'eslint');
  const code = files.filter((file) => LINTABLE.test(file));
  await transaction.changeTraced(files, async () => {
    if (eslint && code.length > 0 && hasEslintConfig(workspace))
      await lintOwnLines(eslint, code, context);
    const requests = files.map((file) => ({ file, original: transaction.textBefore(file) }));
    const failure = await formatter.format(requests, workspace, context.runner);
    if (failure) context.warn(`Prettier could not format every file:\n${errorExcerpt(failure, 3)}`);
  });
}
