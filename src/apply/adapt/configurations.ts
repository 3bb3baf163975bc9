// A schematic knows the build's own options and its main entry point. The app may have more.
import { posix } from 'node:path';
import { gainedProviders, provideEverywhere } from '../../code/providers.js';
import { withImported } from '../../recipes/stylesheets.js';
import { valueAt } from '../../system/json.js';
import { slug } from '../../system/text.js';
import { outline, syntaxOf, type Item } from '../../undo/outline.js';
import { buildSetsWith, entryPoints } from '../../workspace/configurations.js';
import { styleInput, type Project } from '../../workspace/project.js';
import type { Workspace } from '../../workspace/workspace.js';
import { addBuildListItem, addToSet, beforeOwnFiles, identityOf } from '../edits/json.js';
import { hoistUses } from '../edits/sass.js';
import type { FileChanges } from './changes.js';

const LISTS = [
  ['assets'],
  ['styles'],
  ['scripts'],
  ['polyfills'],
  ['allowedCommonJsDependencies'],
  ['externalDependencies'],
  ['stylePreprocessorOptions', 'includePaths'],
];

/** Adds what the build's own lists have gained to each list that replaces one of them. */
export function withGainedItems(text: string, was: Project, now: Project): string {
  return LISTS.reduce((edited, option) => {
    const [olds = [], items = []] = [was, now].map(({ targets }) =>
      [valueAt(targets.build?.options, option) ?? []].flat(),
    );
    const known = new Set(olds.map(identityOf));
    return items.reduce<string>((partly, item, index) => {
      if (known.has(identityOf(item))) return partly;
      // Styles and scripts depend on their order.
      const later = items
        .slice(index + 1)
        .map(identityOf)
        .filter((other) => known.has(other));
      return addBuildListItem(partly, now, option, item, (present) => {
        const next = present.findIndex((other) => later.includes(other));
        return next >= 0 || later.length === 0 ? next : beforeOwnFiles(now)(present);
      });
    }, edited);
  }, text);
}

/** Gives the server, and each configuration that starts elsewhere, the providers that the app gained. */
export async function shareProviders({ project }: Workspace, changes: FileChanges): Promise<void> {
  const entries = entryPoints(project);
  const [main] = entries;
  const changed = new Set(changes.files().filter((file) => file.endsWith('.ts')));
  if (!main || entries.length === 1 || changed.size === 0) return;
  const was = (file: string): string | undefined =>
    changed.has(file) ? changes.was(file) : changes.now(file);
  for (const provider of gainedProviders(main, was, changes.now)) {
    for (const [file, text] of provideEverywhere(provider, entries, changes.now))
      await changes.write(file, text);
  }
}

/** The rules that a stylesheet has gained, with each `@use` of its own that they need. */
function gainedRules(was: string, now: string): string | undefined {
  const known = new Set(outline(was, 'style').items.map(({ key }) => key));
  const heads = new Set(outline(now, 'style').items.map(({ key }) => key));
  // A rule of the user's that was edited is no addition.
  const edited = outline(was, 'style').items.filter(({ key }) => !heads.has(key));
  const isNew = ({ key, head }: Item): boolean =>
    !known.has(key) && !edited.some((old) => old.head === head);
  const { items } = outline(now, 'style');
  const gained = items.filter((item) => isNew(item) && !item.isComment);
  if (gained.length === 0) return undefined;

  const isNeeded = ({ head }: Item): boolean => {
    const [, name, alias] = /^@use"(?:.*[/:])?([\w-]+)[^"]*"(?:as([\w-]+))?/.exec(head) ?? [];
    return name !== undefined && gained.some(({ key }) => key.includes(`${alias ?? name}.`));
  };
  const rules = items.filter((item) => gained.includes(item) || isNeeded(item));
  return hoistUses(`${rules.map(({ start, end }) => now.slice(start, end)).join('\n\n')}\n`);
}

/**
 * Where rules went into a global stylesheet that some configurations do not load, those get a file
 * with the same rules. The stylesheet itself would bring them another build's styles.
 */
export async function shareRules(
  workspace: Workspace,
  changes: FileChanges,
  installer: string,
): Promise<void> {
  const { project } = workspace;
  const sets = buildSetsWith(project, 'styles').map((set) => ({
    set,
    loads: withImported(workspace, (set.options.styles ?? []).map(styleInput)),
  }));
  for (const file of changes.files().filter((path) => syntaxOf(path) === 'style')) {
    const lacking = sets.filter(({ loads }) => !loads.has(file));
    const was = changes.was(file);
    if (was === undefined || lacking.length === 0 || lacking.length === sets.length) continue;
    const rules = gainedRules(was, changes.now(file) ?? '');
    const { dir, name, ext } = posix.parse(file);
    const copy = posix.join(dir, `${name.replace(/^_/, '')}.${slug(installer)}${ext}`);
    if (rules === undefined || changes.now(copy) !== undefined) continue;

    await changes.write(
      copy,
      `/* For the build configurations that do not load ${name}${ext}. */\n${rules}`,
    );
    const config = lacking.reduce(
      (text, { set }) => addToSet(text, project, set, ['styles'], copy, beforeOwnFiles(project)),
      changes.now(project.configFile) ?? '',
    );
    await changes.write(project.configFile, config);
  }
}
