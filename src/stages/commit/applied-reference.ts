import { posix } from 'node:path';
import { structuredPatch } from 'diff';
import type { FileChange } from '../../docs/setup-text.js';
import { referenceText } from '../../plan/reference.js';
import type { Step } from '../../recipes/schema.js';
import { isForBrowser, type Probe } from '../../verify/playground.js';
import { isAmong, RECORDS } from '../../workspace/records.js';
import { fileText, type Workspace } from '../../workspace/workspace.js';
import type { Attempt } from '../attempt.js';

const MAX_COMPARED_CHARACTERS = 200_000;
const SOURCE_FILE = /\.([cm]?[jt]s|json|html|css|s[ac]ss|less|webmanifest)$/;
// These files may hold a local path, and the steps name the packages anyway.
const PACKAGE_FILE = /^(package(-lock)?\.json|npm-shrinkwrap\.json|\.pnp\..*)$/;

/** It leaves out context lines, because they may be the user's uncommitted work. */
function changedLines(before: string, after: string): string {
  const options = { context: 0, ignoreWhitespace: true, maxEditLength: 400 };
  const hunks = structuredPatch('', '', before, after, '', '', options)?.hunks ?? [];
  return hunks
    .map(({ lines }) => lines.filter((line) => !line.startsWith('\\')).join('\n'))
    .join('\n...\n');
}

/** The source files of the commit. What git ignores, such as a file of keys, is left out. */
async function changesOf(
  { transaction, run }: Attempt,
  workspace: Workspace,
): Promise<FileChange[]> {
  const files = transaction
    .touched()
    .filter((file) => SOURCE_FILE.test(file) && !PACKAGE_FILE.test(posix.basename(file)))
    .filter((file) => !isAmong(file, RECORDS));
  const ignored = new Set(files.length > 0 ? await run.repository.ignoredAmong(files) : []);
  const changes = files.flatMap((file): FileChange[] => {
    const [before, after] = [transaction.textBefore(file), fileText(workspace, file)];
    if (after === undefined || ignored.has(file)) return [];
    const isNew = before === undefined;
    if (after.length > MAX_COMPARED_CHARACTERS) return [{ file, isNew, text: '' }];
    return [{ file, isNew, text: isNew ? after : changedLines(before, after) }];
  });
  return changes.sort((a, b) => Number(a.isNew) - Number(b.isNew));
}

/** A step changes nothing if the app already has what it adds. */
function hadEffect(
  step: Step,
  touched: readonly string[],
  changes: readonly FileChange[],
): boolean {
  if ('file' in step) return touched.includes(posix.normalize(step.file));
  const trace =
    step.kind === 'stylesheet'
      ? posix.basename(step.path)
      : step.kind === 'provider' || step.kind === 'test-provider'
        ? /[\w$]+/.exec(step.code)?.[0]
        : undefined;
  return trace === undefined || changes.some(({ text }) => text === '' || text.includes(trace));
}

/** The reference with the setup as it was finally applied, and the example that ran. */
export async function appliedReference(
  attempt: Attempt,
  probe: Probe | undefined,
  workspace: Workspace,
  showsExample: boolean = false,
): Promise<string> {
  const { run, library, recipe, made, result, transaction } = attempt;
  const { proof, evidence = [], repairs = [] } = result;
  const [changes, touched] = [await changesOf(attempt, workspace), transaction.touched()];
  const steps = [
    ...recipe.steps,
    ...made.flatMap((repair) => (repairs.includes(repair.says) ? repair.steps : [])),
  ].filter((step) => hadEffect(step, touched, changes));
  // A derived use that failed must not become the example.
  const written = library.trial && run.browser ? probe?.proof : library.recipeFor(workspace).proof;
  const done = { ...recipe, steps, proof: written };
  return run.progress.secrets.mask(
    referenceText(library, library.docs, done, workspace, {
      applied: { proof, evidence, repairs, changes },
      actions: result.manualActions,
      proved: probe && isForBrowser(probe) ? { proof: probe.proof, showsExample } : undefined,
    }),
  );
}
