import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { insertJson, isJsonObject, parseJson, setJson, valueAt } from '../../system/json.js';
import { setsWith, type OptionSet } from '../../workspace/configurations.js';
import { withoutModulesFolder } from '../../workspace/module-paths.js';
import type { Project } from '../../workspace/project.js';

/** An existing value is the user's choice, so it is kept. */
export function setIfAbsent(text: string, file: string, path: string[], value: unknown): string {
  return valueAt(parseJson(text, file), path) === undefined ? setJson(text, path, value) : text;
}

export function addListItem(text: string, file: string, path: string[], item: unknown): string {
  const list = valueAt(parseJson(text, file), path);
  if (list === undefined || list === null) return setJson(text, path, [item]);
  // Some options take one item in place of a list.
  if (!Array.isArray(list))
    return isDeepStrictEqual(list, item) ? text : setJson(text, path, [list, item]);
  const isPresent = list.some((present) => isDeepStrictEqual(present, item));
  return isPresent ? text : insertJson(text, [...path, -1], item);
}

/** If this JSON path is inside the project's build options, returns the part below them. */
export function buildOptionAt(
  project: Project,
  file: string,
  path: string[],
): string[] | undefined {
  const start = [...project.targetsPath, 'build', 'options'];
  const isBuildOption =
    posix.normalize(file) === project.configFile &&
    path.length > start.length &&
    start.every((key, index) => path[index] === key);
  return isBuildOption ? path.slice(start.length) : undefined;
}

function normalizePath(path: string): string {
  return withoutModulesFolder(posix.normalize(path).replace(/\/$/, ''));
}

/** A key for comparing items of a build list, which ignores how their paths are written. */
export function itemKey(item: unknown): string {
  if (typeof item === 'string') return normalizePath(item);
  if (!isJsonObject(item) || typeof item.input !== 'string') return JSON.stringify(item);
  const { input, glob, output = '' } = item;
  const source = normalizePath(input);
  if (glob === undefined) return source;
  return JSON.stringify([source, glob, posix.join('/', String(output), '/')]);
}

/** Chooses where to insert an item, given the keys of the existing items. -1 appends. */
type Position = (present: string[]) => number;

export function addToSet(
  text: string,
  { configFile }: Project,
  { path, options }: OptionSet,
  option: string[],
  item: unknown,
  position: Position = () => -1,
): string {
  const place = [...path, ...option];
  const written = valueAt(parseJson(text, configFile), place);
  // Under Nx the list may be inherited from the target defaults. A new list would hide it, so copy
  // it.
  const list = [written ?? valueAt(options, option) ?? []].flat();
  const present = list.map(itemKey);
  if (present.includes(itemKey(item))) return text;
  const listed = Array.isArray(written) ? text : setJson(text, place, list);
  return insertJson(listed, [...place, position(present)], item);
}

/** Adds an item to a list in the build options, and to each configuration that overrides that list. */
export function addBuildListItem(
  text: string,
  project: Project,
  option: string[],
  item: unknown,
  position?: Position,
): string {
  return setsWith(project, option[0] ?? '').reduce(
    (edited, set) => addToSet(edited, project, set, option, item, position),
    text,
  );
}

/** Inserts before the app's own files, so that their rules still win. */
export function beforeOwnFiles({ sourceRoot }: Project): Position {
  return (present) => present.findIndex((path) => path.startsWith(`${sourceRoot}/`));
}

/** Lists a global stylesheet in angular.json. */
export function addStylesheet(text: string, project: Project, path: string): string {
  return addBuildListItem(text, project, ['styles'], path, beforeOwnFiles(project));
}
