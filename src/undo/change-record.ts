import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Repository } from '../record/repository.js';
import type { Transaction } from '../record/transaction.js';
import { IntegrateError } from '../system/errors.js';
import { refuseNewer } from '../system/format-version.js';
import { parseJson, valueAt } from '../system/json.js';
import { managerFiles, managerSettingsFiles } from '../workspace/package-manager.js';
import { changesPath, isAmong, RECORDS } from '../workspace/records.js';
import { fileText, type Workspace } from '../workspace/workspace.js';
import { editsBetween, itemEditSchema, type ItemEdit } from './difference.js';
import { keyOf, outline, syntaxOf } from './outline.js';

const FORMAT_VERSION = 1;
const DEPENDENCIES = /"(?:dev|optional|peer)?[dD]ependencies"/;

const blobId = z.string().regex(/^[\da-f]{40,64}$/);
const fileChangeSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('created'), path: z.string(), essence: z.string() }),
  z.object({ kind: z.literal('deleted'), path: z.string(), before: blobId.optional() }),
  z.object({
    kind: z.literal('edited'),
    path: z.string(),
    before: blobId.optional(),
    after: z.string(),
    edits: z.array(itemEditSchema),
  }),
]);
const changeRecordSchema = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  /** The libraries that it requires, separated by spaces. */
  requires: z.string(),
  packages: z.record(z.string().regex(/^[@\w]/), z.string()),
  files: z.array(fileChangeSchema),
});

export type FileChange = z.infer<typeof fileChangeSchema>;
/** What a library changed. It is committed, so that `remove` works after history is squashed. */
export type ChangeRecord = z.infer<typeof changeRecordSchema>;

const NO_CHANGES: ChangeRecord = {
  formatVersion: FORMAT_VERSION,
  requires: '',
  packages: {},
  files: [],
};

export function fingerprint(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** A hash of a file that does not depend on its formatting. Records store it as `essence`. */
function essenceOf(path: string, text: string): string {
  return fingerprint(keyOf(outline(text, syntaxOf(path))));
}

/** Early records read scripts without a parser, which splits some regular expressions otherwise. */
export function hasEssence(path: string, text: string, essence: string): boolean {
  return (
    essenceOf(path, text) === essence ||
    (syntaxOf(path) === 'code' && fingerprint(keyOf(outline(text, 'unparsed-code'))) === essence)
  );
}

export function readChanges(
  workspace: Workspace,
  library: string,
  project: string = workspace.project.name,
): ChangeRecord {
  const path = changesPath(project, library);
  const text = fileText(workspace, path);
  if (text === undefined) return NO_CHANGES;
  const value = parseJson(text, path);
  refuseNewer(path, valueAt(value, ['formatVersion']), FORMAT_VERSION);
  const parsed = changeRecordSchema.safeParse(value);
  if (parsed.success) return parsed.data;
  throw new IntegrateError(
    'invalid-record',
    `${path} is not a record of a library's changes.`,
    `Restore it with git, or delete it to undo ${library} by hand.`,
  );
}

/** Dependencies are left out of the record, because the package manager removes them. */
function isDependency({ in: path, added = '', removed = '' }: ItemEdit): boolean {
  return (
    DEPENDENCIES.test(path) || [added, removed].some((item) => item.search(DEPENDENCIES) === 0)
  );
}

async function changeOf(
  path: string,
  workspace: Workspace,
  transaction: Transaction,
  repository: Repository,
): Promise<FileChange[]> {
  const [was, now] = [transaction.textBefore(path), fileText(workspace, path)];
  if (was === undefined)
    return now === undefined ? [] : [{ kind: 'created', path, essence: essenceOf(path, now) }];
  const isExact = path !== 'package.json' && !transaction.uncommittedBefore().includes(path);
  const before = isExact ? await repository.blobOf(path) : undefined;
  if (now === undefined) return [{ kind: 'deleted', path, before }];
  const all = now.includes('\0') ? [] : editsBetween(was, now, syntaxOf(path));
  const edits = path === 'package.json' ? all.filter((edit) => !isDependency(edit)) : all;
  return edits.length === 0 && !before
    ? []
    : [{ kind: 'edited', path, before, after: fingerprint(now), edits }];
}

/** Adds a transaction's changes to the library's record. `before` and `after` are the workspace around it. */
export async function recordChanges(
  library: { name: string; requires: string[] },
  [before, after]: [Workspace, Workspace],
  transaction: Transaction,
  repository: Repository,
): Promise<void> {
  // An ignored file may hold a secret, which taking a line out of .gitignore would expose.
  const unrecorded = [
    ...RECORDS,
    '.gitignore',
    ...managerFiles(after.packageManager),
    ...managerSettingsFiles(after.packageManager),
    ...(await repository.ignoredAmong(transaction.touched())),
  ];
  const paths = transaction.touched().filter((path) => !isAmong(path, unrecorded));
  const earlier = readChanges(after, library.name);
  const record: ChangeRecord = {
    formatVersion: FORMAT_VERSION,
    requires: library.requires.join(' ') || earlier.requires,
    packages: {
      ...earlier.packages,
      ...Object.fromEntries(
        [...after.dependencies].filter(([name]) => !before.dependencies.has(name)),
      ),
    },
    files: [
      ...earlier.files,
      ...(
        await Promise.all(paths.map((path) => changeOf(path, after, transaction, repository)))
      ).flat(),
    ],
  };
  // The record has no array of plain values, so a formatter will not reflow it.
  const indent = /^[ \t]+(?=")/m.exec(fileText(after, after.project.configFile) ?? '')?.[0] ?? '  ';
  await transaction.edit(
    changesPath(after.project.name, library.name),
    () => `${JSON.stringify(record, null, indent)}\n`,
  );
}
