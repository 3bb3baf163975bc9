import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { withoutComments } from '../code/comments.js';
import { PLAYGROUND_NAME } from './records.js';
import { readText } from '../system/text-file.js';
import type { Workspace } from './workspace.js';

function* scriptsIn(root: string, folder: string): Generator<string> {
  if (!existsSync(join(root, folder))) return;
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = posix.join(folder, entry.name);
    if (!entry.isDirectory()) {
      if (/(?<!\.(?:spec|test|cy|stories))\.ts$/.test(entry.name)) yield path;
    } else if (!['node_modules', PLAYGROUND_NAME].includes(entry.name)) {
      yield* scriptsIn(root, path);
    }
  }
}

/** The app's own TypeScript, tests and stories aside. */
export function* appSources({ root, project }: Workspace): Generator<[file: string, text: string]> {
  for (const file of scriptsIn(root, project.sourceRoot))
    yield [file, readText(join(root, file)) ?? ''];
}

/** A script, stylesheet or page without its comments. */
export function fileCode({ root }: Workspace, file: string): string | undefined {
  const text = readText(join(root, file));
  return text && withoutComments(file, text);
}
