import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { IntegrateError, messageOf } from '../system/errors.js';
import { isJsonObject, lineOf, parseJson, valueAt, type JsonObject } from '../system/json.js';
import { ancestors, relativePath } from '../system/paths.js';
import { readText } from '../system/text-file.js';
import { oneLine, shorten } from '../system/text.js';

export interface ProjectFile {
  path: string;
  /** Relative to the project. */
  name: string;
  /** The project's folder as seen from this file's: empty where they are the same. */
  projectPath: string;
  /** With LF line ends. */
  text: string;
}

export function projectFile(root: string, location: string): ProjectFile | undefined {
  const path = resolve(root, location);
  const text = readText(path)?.replace(/\r\n?/g, '\n');
  if (text === undefined) return undefined;
  const projectPath = relativePath(dirname(path), root);
  return { path, name: relativePath(root, path), projectPath, text };
}

/** Files of these names in the project and above it, nearest first, within the git repository. */
export function* filesAtOrAbove(root: string, names: readonly string[]): Generator<ProjectFile> {
  for (const directory of ancestors(root)) {
    for (const name of names) {
      const file = projectFile(root, join(directory, name));
      if (file) yield file;
    }
    if (existsSync(join(directory, '.git'))) return;
  }
}

export function brokenFile(
  file: ProjectFile,
  line: number | undefined,
  fault: string,
): IntegrateError {
  return new IntegrateError(
    'invalid-dependencies',
    `${file.name}${line === undefined ? '' : `, line ${line}`}: ${oneLine(fault)}`,
    'Mend it, or have its package manager write it anew, and run again.',
  );
}

export function unreadable(text: string, example: string): string {
  return `cannot read "${shorten(text.trim(), 60)}". A valid one looks like: ${example}`;
}

function syntaxFault(format: string, error: unknown): string {
  const [cause = ''] = messageOf(error).split('\n');
  return `not valid ${format}: ${cause.replace(/^Invalid TOML document: | at line \d+.*$/g, '')}.`;
}

const MAX_REMEMBERED = 8;

/** Each member of a workspace reads the same lock file, which can take seconds to parse. */
function remembering<T>(parse: (file: ProjectFile) => T): (file: ProjectFile) => T {
  const recent = new Map<string, { text: string; content: T }>();
  return (file) => {
    const known = recent.get(file.path);
    const entry = known?.text === file.text ? known : { text: file.text, content: parse(file) };
    recent.delete(file.path);
    recent.set(file.path, entry);
    if (recent.size > MAX_REMEMBERED) recent.delete([...recent.keys()][0] as string);
    return entry.content;
  };
}

function jsonIn(file: ProjectFile): JsonObject {
  const content = parseJson(file.text, file.name);
  if (isJsonObject(content)) return content;
  throw brokenFile(file, lineOf(file.text, []), 'the content must be a JSON object.');
}

async function tomlIn(file: ProjectFile): Promise<JsonObject> {
  const { parse, TomlError } = await import('smol-toml');
  try {
    return parse(file.text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    const line = error instanceof TomlError ? error.line : undefined;
    throw brokenFile(file, line, syntaxFault('TOML', error));
  }
}

/** The last document, as pnpm may put one about itself first. Every scalar stays a string. */
async function yamlIn(file: ProjectFile): Promise<JsonObject> {
  const { parseAllDocuments } = await import('yaml');
  // The check for repeated keys takes quadratic time, and lock files have thousands.
  const documents = parseAllDocuments(file.text, { schema: 'failsafe', uniqueKeys: false });
  const [error] = documents.flatMap(({ errors }) => errors);
  if (error) throw brokenFile(file, error.linePos?.[0].line, syntaxFault('YAML', error));
  try {
    return tableAt(documents.at(-1)?.toJS());
  } catch (badAlias) {
    throw brokenFile(file, undefined, syntaxFault('YAML', badAlias));
  }
}

export const parseJsonObject = remembering(jsonIn);
export const parseToml = remembering(tomlIn);
export const parseYaml = remembering(yamlIn);

export function tableAt(value: unknown, ...path: string[]): JsonObject {
  const found = valueAt(value, path);
  return isJsonObject(found) ? found : {};
}

export function listAt(value: unknown, ...path: string[]): unknown[] {
  const found = valueAt(value, path);
  return Array.isArray(found) ? found : [];
}

export function textAt(value: unknown, ...path: string[]): string | undefined {
  const found = valueAt(value, path);
  return typeof found === 'string' ? found.trim() : undefined;
}

/** The first line that holds the text, for parsers that keep no positions. */
export function lineHolding(file: ProjectFile, text: string): number | undefined {
  return file.text.split('\n').findIndex((line) => line.includes(text)) + 1 || undefined;
}
