import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const OWN_NAME = '@fam/integrate';

const packageFile = createRequire(import.meta.url).resolve(`${OWN_NAME}/package.json`);

export const OWN_VERSION: string = (
  JSON.parse(readFileSync(packageFile, 'utf8')) as { version: string }
).version;

/** A compiled module of ours that is run as a child process. */
export function workerPath(module: string): string {
  return join(dirname(packageFile), 'dist', 'src', module);
}

export function ownFile(path: string): string {
  return readFileSync(join(dirname(packageFile), path), 'utf8');
}

/** Fills `{{name}}` in one pass, so a value that holds braces stays text. */
export function renderTemplate(name: string, values: Record<string, string> = {}): string {
  const template = ownFile(join('templates', name));
  return template.replace(/\{\{(\w+)\}\}/g, (_, key: string) => {
    const value = values[key];
    if (value === undefined) throw new Error(`The template ${name} needs a value for ${key}.`);
    return value;
  });
}
