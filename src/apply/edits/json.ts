import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { insertJson, isJsonObject, parseJson, setJson, valueAt } from '../../system/json.js';
import { setsWith, type OptionSet } from '../../workspace/configurations.js';
import { withoutModulesFolder } from '../../workspace/module-paths.js';
import type { Project } from '../../workspace/project.js';

/** A value that is there is the user's, and stays. */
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

/** The build option that a path in a file leads to, if it does. */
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

function plainPath(path: string): string {
  return withoutModulesFolder(posix.normalize(path).replace(/\/$/, ''));
}

/** What an item of a build's list stands for, however its path is spelt. */
export function identityOf(item: unknown): string {
  if (typeof item === 'string') return plainPath(item);
  if (!isJsonObject(item) || typeof item.input !== 'string') return JSON.stringify(item);
  const { input, glob, output = '' } = item;
  const source = plainPath(input);
  if (glob === undefined) return source;
  return JSON.stringify([source, glob, posix.join('/', String(output), '/')]);
}

/** Gives the index at which an item goes into a list, from the identities of those there. */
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
  // Under Nx, a list may come from the workspace's defaults, which one of our own would hide.
  const list = [written ?? valueAt(options, option) ?? []].flat();
  const present = list.map(identityOf);
  if (present.includes(identityOf(item))) return text;
  const listed = Array.isArray(written) ? text : setJson(text, place, list);
  return insertJson(listed, [...place, position(present)], item);
}

/** Adds to a list among the build options, and to each list that replaces it. */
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

/** Ahead of the app's own files, so that those still win. */
export function beforeOwnFiles({ sourceRoot }: Project): Position {
  return (present) => present.findIndex((path) => path.startsWith(`${sourceRoot}/`));
}

/** Lists a global stylesheet in angular.json. */
export function addStylesheet(text: string, project: Project, path: string): string {
  return addBuildListItem(text, project, ['styles'], path, beforeOwnFiles(project));
}
