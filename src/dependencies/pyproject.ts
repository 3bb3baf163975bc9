import { isJsonObject, valueAt, type JsonObject } from '../system/json.js';
import type { Declared } from './dependency.js';
import {
  invalidFile,
  lineContaining,
  parseToml,
  tableAt,
  textAt,
  unreadable,
  type ProjectFile,
} from './project-file.js';
import {
  guessFromSpecifiers,
  normalName,
  parseRequirement,
  REQUIREMENT_EXAMPLE,
  type Requirement,
} from './python-requirement.js';

export const DEV_EXTRA = /^(?:dev|develop|development|tests?|testing|docs?|lint|typing)$/i;

/** The path of a dependency group in the file, and whether it is for development only. */
type Group = [path: string[], isDev: boolean];

function listGroups(project: JsonObject): Group[] {
  const below = (path: string[], isDev: (name: string) => boolean): Group[] =>
    Object.keys(tableAt(project, ...path)).map((name) => [[...path, name], isDev(name)]);
  return [
    [['project', 'dependencies'], false],
    ...below(['project', 'optional-dependencies'], (name) => DEV_EXTRA.test(name)),
    ...below(['dependency-groups'], () => true),
    ...below(['tool', 'pdm', 'dev-dependencies'], () => true),
    [['tool', 'uv', 'dev-dependencies'], true],
  ];
}

function poetryGroups(project: JsonObject): Group[] {
  const named = Object.keys(tableAt(project, 'tool', 'poetry', 'group'));
  return [
    [['tool', 'poetry', 'dependencies'], false],
    [['tool', 'poetry', 'dev-dependencies'], true],
    ...named.map((name): Group => [
      ['tool', 'poetry', 'group', name, 'dependencies'],
      name !== 'main',
    ]),
  ];
}

function readList(file: ProjectFile, project: JsonObject, path: string[]): Requirement[] {
  const list = valueAt(project, path) ?? [];
  if (!Array.isArray(list)) {
    const problem = `${path.join('.')} must be a list, such as ["${REQUIREMENT_EXAMPLE}"].`;
    throw invalidFile(file, lineContaining(file, path.at(-1) ?? ''), problem);
  }
  // A table includes another group, which is read separately. In PDM, -e marks a local folder.
  const texts = list.filter((entry) => !isJsonObject(entry)).map(String);
  return texts
    .filter((text) => !text.startsWith('-e '))
    .map((text) => {
      const requirement = parseRequirement(text);
      if (requirement) return requirement;
      throw invalidFile(file, lineContaining(file, text), unreadable(text, REQUIREMENT_EXAMPLE));
    });
}

function isLocalSource(source: unknown): boolean {
  return [source].flat().some((one) => valueAt(one, ['path']) ?? valueAt(one, ['workspace']));
}

function readPoetryTable(table: JsonObject): Requirement[] {
  return Object.entries(table)
    .filter(([name]) => name.toLowerCase() !== 'python')
    .map(([name, given]) => {
      const constraints = [given].flat().map((one) => textAt(one) ?? textAt(one, 'version') ?? '*');
      const guess = guessFromSpecifiers(constraints.join('||'));
      return { name: normalName(name), ...guess, isLocal: isLocalSource(given) };
    });
}

export async function readPyproject(file: ProjectFile): Promise<Declared[]> {
  const project = await parseToml(file);
  const all = [
    ...listGroups(project).flatMap(([path, isDev]) =>
      readList(file, project, path).map((one) => ({ ...one, isDev })),
    ),
    ...poetryGroups(project).flatMap(([path, isDev]) =>
      readPoetryTable(tableAt(project, ...path)).map((one) => ({ ...one, isDev })),
    ),
  ];
  const sources = Object.entries(tableAt(project, 'tool', 'uv', 'sources'));
  const local = [
    textAt(project, 'project', 'name') ?? '',
    ...sources.filter(([, source]) => isLocalSource(source)).map(([name]) => name),
    ...all.filter(({ isLocal }) => isLocal).map(({ name }) => name),
  ].map(normalName);
  return all
    .filter(({ name }) => !local.includes(name))
    .map(({ name, version, isExact, isDev }) => ({
      name,
      version,
      isExact,
      isDev,
      source: file.name,
    }));
}
