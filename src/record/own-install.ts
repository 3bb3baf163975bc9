import { isDeepStrictEqual } from 'node:util';
import { isJsonObject, parseJson, type JsonObject } from '../system/json.js';
import { OWN_NAME } from '../system/own-package.js';
import { ANGULAR_FILE } from '../workspace/project.js';
import { fileText, type Workspace } from '../workspace/workspace.js';
import type { Repository } from './repository.js';

/** The document without one key of some sections, and without the sections that become empty. */
function without(text: string, file: string, sections: string[], key: string): JsonObject {
  const document = parseJson(text.replace(/^\ufeff/, ''), file) as JsonObject;
  for (const name of sections) {
    const section = document[name];
    if (!isJsonObject(section)) continue;
    delete section[key];
    if (Object.keys(section).length === 0) delete document[name];
  }
  return document;
}

/** The changed files whose only change was made by `ng add` before we started. */
export async function changesOfOwnInstall(
  workspace: Workspace,
  repository: Repository,
  changed: readonly string[],
): Promise<string[]> {
  const differsOnlyIn = async (file: string, sections: string[], key: string): Promise<boolean> => {
    const before = changed.includes(file) ? await repository.committed(file) : undefined;
    const now = fileText(workspace, file);
    if (before === undefined || now === undefined) return false;
    return isDeepStrictEqual(
      without(before, file, sections, key),
      without(now, file, sections, key),
    );
  };

  const own: string[] = [];
  const { lockFile } = workspace.packageManager;
  if (await differsOnlyIn('package.json', ['dependencies', 'devDependencies'], OWN_NAME)) {
    own.push('package.json', ...changed.filter((path) => path === lockFile));
  } else if (changed.includes(lockFile) && !changed.includes('package.json')) {
    // The same range was installed again, so only the lock file changed.
    if ((await repository.diff(lockFile)).includes(OWN_NAME)) own.push(lockFile);
  }
  // On its first run in a terminal, the CLI asks about usage data and saves the answer.
  if (await differsOnlyIn(ANGULAR_FILE, ['cli'], 'analytics')) own.push(ANGULAR_FILE);
  return own;
}
