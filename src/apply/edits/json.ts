import { isDeepStrictEqual } from 'node:util';
import { insertJson, parseJson, setJson, valueAt } from '../../system/json.js';
import type { Project, StyleEntry } from '../../workspace/project.js';
import { styleInput } from '../../workspace/project.js';

/** A value that is there is the user's, and stays. */
export function setIfAbsent(text: string, file: string, path: string[], value: unknown): string {
  return valueAt(parseJson(text, file), path) === undefined ? setJson(text, path, value) : text;
}

export function addListItem(text: string, file: string, path: string[], item: unknown): string {
  const list = valueAt(parseJson(text, file), path);
  if (!Array.isArray(list)) return setJson(text, path, [item]);
  const isPresent = list.some((present) => isDeepStrictEqual(present, item));
  return isPresent ? text : insertJson(text, [...path, -1], item);
}

/** Each list of styles that replaces the build's own must name the stylesheet too. */
function styleLists({ targets, targetsPath }: Project): string[][] {
  const overriding = Object.entries(targets.build?.configurations ?? {})
    .filter(([, options]) => options.styles)
    .map(([name]) => ['build', 'configurations', name]);
  const forTests = targets.test?.options?.styles ? [['test', 'options']] : [];
  return [['build', 'options'], ...overriding, ...forTests].map((place) => [
    ...targetsPath,
    ...place,
    'styles',
  ]);
}

/** Lists a global stylesheet in angular.json, ahead of the app's own so that those still win. */
export function addStylesheet(text: string, file: string, project: Project, path: string): string {
  return styleLists(project).reduce((edited, place) => {
    const list = valueAt(parseJson(edited, file), place) as StyleEntry[] | undefined;
    if (!list) return setJson(edited, place, [path]);
    const inputs = list.map((entry) => styleInput(entry).replace(/^node_modules\//, ''));
    if (inputs.includes(path.replace(/^node_modules\//, ''))) return edited;
    const firstOwn = inputs.findIndex((input) => input.startsWith(`${project.sourceRoot}/`));
    return insertJson(edited, [...place, firstOwn], path);
  }, text);
}
