import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import type { Recipe } from '../../recipes/schema.js';
import {
  appendLine,
  ENV_EXAMPLE,
  ENV_FILE,
  setVariable,
  variablesIn,
} from '../../secrets/env-file.js';
import { secretLeakError, secretsInBundle } from '../../secrets/leaks.js';
import { IntegrateError } from '../../system/errors.js';
import { fileText } from '../../workspace/workspace.js';
import type { Change } from '../../run/change.js';

/** After any step has written to .env, makes git ignore it and adds its new variables to .env.example. */
export async function protectEnvFile(
  { run, transaction, workspace }: Change,
  recipe: Recipe,
): Promise<void> {
  const declared = recipe.steps.flatMap((step) => (step.kind === 'secret' ? step.name : []));
  const isTouched = transaction.touched().includes(ENV_FILE);
  if (!isTouched && declared.length === 0) return;
  if ((await run.repository.committed(ENV_FILE)) !== undefined) {
    throw new IntegrateError(
      'secret-leak',
      `Git tracks ${ENV_FILE}, so it is no place for a secret.`,
      `Run: git rm --cached ${ENV_FILE}. Then ignore it, commit, and run this again.`,
    );
  }
  if ((await run.repository.ignoredAmong([ENV_FILE])).length === 0) {
    await transaction.edit('.gitignore', (text = '') =>
      appendLine(text, `\n# Server secrets\n${ENV_FILE}`),
    );
  }
  const text = fileText(workspace, ENV_FILE);
  const before = isTouched ? transaction.textBefore(ENV_FILE) : text;
  if (before === undefined && text !== undefined)
    await transaction.change([ENV_FILE], () => chmodSync(join(workspace.root, ENV_FILE), 0o600));
  const [had, has] = [variablesIn(before), variablesIn(text)];
  for (const name of [...declared, ...Object.keys(has).filter((key) => has[key] !== had[key])]) {
    await transaction.edit(ENV_EXAMPLE, (example = '') => setVariable(example, name));
  }
}

/** Refuses a secret that the library would newly put into a commit or the browser bundle. */
export async function refuseLeaks(
  { run, baseline, transaction, workspace }: Change,
  outputPath: string,
): Promise<void> {
  const { secrets } = run.progress;
  const files = transaction.touched();
  const ignored = await run.repository.ignoredAmong(files);
  for (const file of files.filter((path) => !ignored.includes(path))) {
    const before = secrets.foundIn(transaction.textBefore(file) ?? '');
    const found = secrets
      .foundIn(fileText(workspace, file) ?? '')
      .find((name) => !before.includes(name));
    if (found) throw secretLeakError(found, file);
  }
  const found = secretsInBundle(outputPath, secrets).find(
    (name) => !baseline.leakedSecrets.includes(name),
  );
  if (found) throw secretLeakError(found, 'the browser bundle');
}
