// Schematics edit only the default build options and the main entry point. This repeats their
// changes in the app's other configurations and entry points.
import { posix } from 'node:path';
import { gainedProviders, provideEverywhere } from '../../code/providers.js';
import { atRulesIn, namespaceOf } from '../../code/stylesheet.js';
import { withImported } from '../../recipes/stylesheets.js';
import { valueAt } from '../../system/json.js';
import { slug } from '../../system/text.js';
import { outline, syntaxOf, type Item } from '../../undo/outline.js';
import { buildSetsWith, entryPoints } from '../../workspace/configurations.js';
import { styleInput, type Project } from '../../workspace/project.js';
import type { Workspace } from '../../workspace/workspace.js';
import { addBuildListItem, addToSet, beforeOwnFiles, itemKey } from '../edits/json.js';
import { hoistUses } from '../edits/sass.js';
import type { FileChanges } from './changes.js';

const LIST_OPTIONS = [
  ['assets'],
  ['styles'],
  ['scripts'],
  ['polyfills'],
  ['allowedCommonJsDependencies'],
  ['externalDependencies'],
  ['stylePreprocessorOptions', 'includePaths'],
];

/**
 * Copies items that were added to a default build list into each configuration that overrides that
 * list.
 */
export function withAddedListItems(text: string, was: Project, now: Project): string {
  return LIST_OPTIONS.reduce((edited, option) => {
    const [oldItems = [], items = []] = [was, now].map(({ targets }) =>
      [valueAt(targets.build?.options, option) ?? []].flat(),
    );
    const known = new Set(oldItems.map(itemKey));
    return items.reduce<string>((result, item, index) => {
      if (known.has(itemKey(item))) return result;
      // Styles and scripts depend on their order.
      const later = items
        .slice(index + 1)
        .map(itemKey)
        .filter((other) => known.has(other));
      return addBuildListItem(result, now, option, item, (present) => {
        const next = present.findIndex((other) => later.includes(other));
        return next >= 0 || later.length === 0 ? next : beforeOwnFiles(now)(present);
      });
    }, edited);
  }, text);
}

/** Adds the main entry point's new providers to the server and to every other entry point. */
export async function shareProviders({ project }: Workspace, changes: FileChanges): Promise<void> {
  const entries = entryPoints(project);
  const [main] = entries;
  const changed = new Set(changes.files().filter((file) => file.endsWith('.ts')));
  if (!main || entries.length === 1 || changed.size === 0) return;
  const was = (file: string): string | undefined =>
    changed.has(file) ? changes.previousText(file) : changes.currentText(file);
  for (const provider of gainedProviders(main, was, changes.currentText)) {
    for (const [file, text] of provideEverywhere(provider, entries, changes.currentText))
      await changes.write(file, text);
  }
}

/** The rules that were added to a stylesheet, with the `@use` rules that they need. */
function addedRules(was: string, now: string): string | undefined {
  const known = new Set(outline(was, 'style').items.map(({ key }) => key));
  const heads = new Set(outline(now, 'style').items.map(({ key }) => key));
  // An existing rule that was edited does not count as added.
  const edited = outline(was, 'style').items.filter(({ key }) => !heads.has(key));
  const isNew = ({ key, head }: Item): boolean =>
    !known.has(key) && !edited.some((old) => old.head === head);
  const { items } = outline(now, 'style');
  const gained = items.filter((item) => isNew(item) && !item.isComment);
  if (gained.length === 0) return undefined;

  const isNeeded = ({ start, end }: Item): boolean => {
    const [rule] = atRulesIn('', now.slice(start, end));
    if (rule?.name !== 'use') return false;
    // With `as *`, any of the added rules may use its members.
    const namespace = namespaceOf(rule);
    return namespace === '*' || gained.some(({ key }) => key.includes(`${namespace}.`));
  };
  const rules = items.filter((item) => gained.includes(item) || isNeeded(item));
  return hoistUses(`${rules.map(({ start, end }) => now.slice(start, end)).join('\n\n')}\n`);
}

/**
 * If rules were added to a global stylesheet that some configurations do not load, those
 * configurations get a new file with just these rules. Loading the whole stylesheet would give them
 * another build's styles.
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
    const was = changes.previousText(file);
    if (was === undefined || lacking.length === 0 || lacking.length === sets.length) continue;
    const rules = addedRules(was, changes.currentText(file) ?? '');
    const { dir, name, ext } = posix.parse(file);
    const copy = posix.join(dir, `${name.replace(/^_/, '')}.${slug(installer)}${ext}`);
    if (rules === undefined || changes.currentText(copy) !== undefined) continue;

    await changes.write(
      copy,
      `/* For the build configurations that do not load ${name}${ext}. */\n${rules}`,
    );
    const config = lacking.reduce(
      (text, { set }) => addToSet(text, project, set, ['styles'], copy, beforeOwnFiles(project)),
      changes.currentText(project.configFile) ?? '',
    );
    await changes.write(project.configFile, config);
  }
}
