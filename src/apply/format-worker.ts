import { createRequire } from 'node:module';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../system/errors.js';
import { cacheCompiledCode, reside, say } from '../system/worker.js';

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

/** As `prettier --write --ignore-unknown` does. */
async function format(file: string): Promise<void> {
  const config = await prettier.resolveConfig(file, { editorconfig: true });
  const ignorePath = prettier.version.startsWith('2.')
    ? '.prettierignore'
    : ['.gitignore', '.prettierignore'];
  const { ignored, inferredParser } = await prettier.getFileInfo(file, {
    ...config,
    ignorePath,
    resolveConfig: true,
  });
  if (ignored || !inferredParser) return;
  const text = readFileSync(file, 'utf8');
  // Line ends stay as they are, unless the project's own settings name some.
  const formatted = await prettier.format(text, { endOfLine: 'auto', ...config, filepath: file });
  if (formatted !== text) writeFileSync(file, formatted);
}

await reside<{ files: string[] }>(async ({ files }) => {
  await prettier.clearConfigCache();
  let ok = true;
  for (const file of files) {
    await format(file).catch((error: unknown) => {
      say(`${file}: ${messageOf(error).split('\n')[0]}`);
      ok = false;
    });
  }
  return ok;
});
