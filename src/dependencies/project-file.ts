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

export function invalidFile(
  file: ProjectFile,
  line: number | undefined,
  problem: string,
): IntegrateError {
  return new IntegrateError(
    'invalid-dependencies',
    `${file.name}${line === undefined ? '' : `, line ${line}`}: ${oneLine(problem)}`,
    'Fix it, or have its package manager regenerate it, and run again.',
  );
}

export function unreadable(text: string, example: string): string {
  return `cannot read "${shorten(text.trim(), 60)}". A valid one looks like: ${example}`;
}

function syntaxProblem(format: string, error: unknown): string {
  const [cause = ''] = messageOf(error).split('\n');
  return `not valid ${format}: ${cause.replace(/^Invalid TOML document: | at line \d+.*$/g, '')}.`;
}

const MAX_MEMOIZED = 8;

/** Each member of a workspace reads the same lock file, which can take seconds to parse. */
function memoized<T>(parse: (file: ProjectFile) => T): (file: ProjectFile) => T {
  const recent = new Map<string, { text: string; content: T }>();
  return (file) => {
    const known = recent.get(file.path);
    const entry = known?.text === file.text ? known : { text: file.text, content: parse(file) };
    recent.delete(file.path);
    recent.set(file.path, entry);
    if (recent.size > MAX_MEMOIZED) recent.delete([...recent.keys()][0] as string);
    return entry.content;
  };
}

function jsonIn(file: ProjectFile): JsonObject {
  const content = parseJson(file.text, file.name);
  if (isJsonObject(content)) return content;
  throw invalidFile(file, lineOf(file.text, []), 'the content must be a JSON object.');
}

async function tomlIn(file: ProjectFile): Promise<JsonObject> {
  const { parse, TomlError } = await import('smol-toml');
  try {
    return parse(file.text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    const line = error instanceof TomlError ? error.line : undefined;
    throw invalidFile(file, line, syntaxProblem('TOML', error));
  }
}

/** Parses the last document, since pnpm may put one about itself first. Scalars stay strings. */
async function yamlIn(file: ProjectFile): Promise<JsonObject> {
  const { parseAllDocuments } = await import('yaml');
  // The check for repeated keys takes quadratic time, and lock files have thousands.
  const documents = parseAllDocuments(file.text, { schema: 'failsafe', uniqueKeys: false });
  const [error] = documents.flatMap(({ errors }) => errors);
  if (error) throw invalidFile(file, error.linePos?.[0].line, syntaxProblem('YAML', error));
  try {
    return tableAt(documents.at(-1)?.toJS());
  } catch (badAlias) {
    throw invalidFile(file, undefined, syntaxProblem('YAML', badAlias));
  }
}

export const parseJsonObject = memoized(jsonIn);
export const parseToml = memoized(tomlIn);
export const parseYaml = memoized(yamlIn);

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
export function lineContaining(file: ProjectFile, text: string): number | undefined {
  return file.text.split('\n').findIndex((line) => line.includes(text)) + 1 || undefined;
}
