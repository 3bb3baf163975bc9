import { createRequire } from 'node:module';
import { lstatSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf } from '../system/errors.js';
import { editTextFile, readText } from '../system/text-file.js';
import { cacheCompiledCode, serveJobs, printLine } from '../system/worker.js';
import { WriteTrace } from '../system/write-trace.js';
import type { FormatRequest } from './formatter.js';
import { tidyOwnLines } from './layout/lines.js';

interface Prettier {
  clearConfigCache: () => unknown;
  resolveConfig: (file: string, options: object) => Promise<object | null>;
  getFileInfo: (
    file: string,
    options: object,
  ) => Promise<{ ignored: boolean; inferredParser: string | null }>;
  format: (text: string, options: object) => Promise<string> | string;
  version: string;
}

cacheCompiledCode();
const prettier = createRequire(join(process.cwd(), 'package.json'))('prettier') as Prettier;

let trace: WriteTrace | undefined;

/** Skips the write if the user has saved the file since it was read. */
function writeIfUnchanged(file: string, isUnchanged: boolean, write: () => void): void {
  if (!isUnchanged) return;
  const written = trace?.beforeWrite(resolve(file));
  write();
  written?.();
}

async function isFormatted(text: string, options: object): Promise<boolean> {
  try {
    return text === (await prettier.format(text, options));
  } catch {
    return false;
  }
}

/** If the original file was not formatted, only the lines that we wrote are formatted. */
async function formatEdited(file: string, original: string, config: object | null): Promise<void> {
  const options = { ...config, endOfLine: 'lf', filepath: file };
  const edited = readText(file) ?? '';
  const tidied = await prettier.format(edited, options);
  if (tidied === edited) return;
  const wasFormatted = await isFormatted(original, options);
  const text = wasFormatted ? tidied : tidyOwnLines(file, { original, edited, tidied });
  writeIfUnchanged(file, readText(file) === edited, () => editTextFile(file, () => text));
}

/** Skips the same files as `prettier --write --ignore-unknown`. */
async function format({ file, original }: FormatRequest): Promise<void> {
  const config = await prettier.resolveConfig(file, { editorconfig: true });
  const ignorePath = prettier.version.startsWith('2.')
    ? '.prettierignore'
    : ['.gitignore', '.prettierignore'];
  const { ignored, inferredParser } = await prettier.getFileInfo(file, {
    ...config,
    ignorePath,
    resolveConfig: true,
  });
  if (ignored || !inferredParser || lstatSync(file).isSymbolicLink()) return;
  if (original !== undefined) return formatEdited(file, original, config);
  const text = readFileSync(file, 'utf8');
  // Keep the line endings unless the project's settings specify them.
  const formatted = await prettier.format(text, { endOfLine: 'auto', ...config, filepath: file });
  if (formatted === text) return;
  writeIfUnchanged(file, readFileSync(file, 'utf8') === text, () => writeFileSync(file, formatted));
}

await serveJobs<{ files: FormatRequest[]; trace?: string }>(async ({ files, trace: log }) => {
  trace = log === undefined ? undefined : WriteTrace.open(log);
  await prettier.clearConfigCache();
  let ok = true;
  for (const request of files) {
    await format(request).catch((error: unknown) => {
      printLine(`${request.file}: ${messageOf(error).split('\n')[0]}`);
      ok = false;
    });
  }
  return ok;
});
