// What to add, or to leave to the user, for each lack that the browser shows in a trial.
import { join, posix } from 'node:path';
import { styleImports } from '../../code/stylesheet.js';
import { carriesStyles } from '../../derive/stylesheets.js';
import { themeSwitchFor } from '../../derive/theme-switch.js';
import { parseSteps, type ManualAction, type Repair } from '../../recipes/schema.js';
import type { Spare, Trial } from '../../recipes/trial.js';
import { isSuperfluous } from '../../recipes/unless.js';
import { listed } from '../../system/text.js';
import { readText } from '../../system/text-file.js';
import { indexFiles } from '../../workspace/configurations.js';
import { packageAt } from '../../workspace/module-paths.js';
import { packageDirectory } from '../../workspace/packages.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { Attempt } from '../attempt.js';
import { renders, type TriedUse } from './trial-verdict.js';

const MAX_IMPORT_DEPTH = 2;
const MAX_IMPORTS = 20;

type Place = Pick<Attempt, 'library' | 'workspace'>;

interface Remedy extends Spare {
  says: string;
}

/** Whether the app still lacks it, and has nothing in its place. */
export function isWanted({ steps }: Spare, workspace: Workspace): boolean {
  return !parseSteps(steps).some((step) => isSuperfluous(step, workspace));
}

function installedText({ library, workspace }: Place, name: string, file: string): string {
  // Not every package manager puts a dependency at the top of node_modules.
  const from = packageDirectory(workspace.root, library.release.name) ?? workspace.root;
  const folder = packageDirectory(from, name);
  return (folder && readText(join(folder, file))) ?? '';
}

/** A stylesheet after those that it imports from packages, since it may hold nothing but such imports. */
export function installedCss(place: Place, name: string, file: string, depth: number = 0): string {
  const css = installedText(place, name, file);
  const imports =
    depth < MAX_IMPORT_DEPTH && css.includes('@import') ? styleImports(file, css) : [];
  const imported = imports.slice(0, MAX_IMPORTS).map(({ specifier }) => {
    const [owner, path] = specifier.startsWith('.')
      ? [name, posix.join(posix.dirname(file), specifier)]
      : [packageAt(specifier), specifier.slice(packageAt(specifier).length + 1)];
    const isInside = path.endsWith('.css') && !path.includes('..');
    return isInside ? installedCss(place, owner, path, depth + 1) : '';
  });
  return [...imported, css].join('\n');
}

/** The main uses, or the first where none is singled out. */
function decisive(tried: readonly TriedUse[]): TriedUse[] {
  const main = tried.filter(({ use }) => use.isMain);
  return main.length > 0 ? main : tried.slice(0, 1);
}

function providerRemedies(tried: readonly TriedUse[], { spareProviders }: Trial): Remedy[] {
  if (!decisive(tried).some(({ seen }) => seen.lacksProvider)) return [];
  return spareProviders.map((spare) => ({
    ...spare,
    says: `A provider was missing, so ${spare.label} was added.`,
  }));
}

function assetRemedies(tried: readonly TriedUse[], { assetFor }: Trial): Remedy[] {
  return tried
    .flatMap(({ seen }) => seen.missingFiles)
    .flatMap((path) => {
      const asset = assetFor(path);
      return asset ? { ...asset, says: `It loads ${path}, so ${asset.label} is copied.` } : [];
    });
}

function styleRemedies(tried: readonly TriedUse[], trial: Trial, workspace: Workspace): Remedy[] {
  return tried.flatMap(({ use, seen }) => {
    const sheets = trial.spareStylesheets.filter(({ label }) =>
      seen.matchingStylesheets.includes(label),
    );
    const theme = themeSwitchFor(seen.themeRules);
    const attributes = Object.entries(theme?.attributes ?? {});
    const labels = [
      ...sheets.map(({ label }) => label),
      ...attributes.map(([name, value]) => `${name}="${value}" on <${theme?.tag}>`),
    ];
    const steps = [
      // They are added together, so the first must not rule out the second.
      ...sheets.flatMap((sheet) => sheet.steps).map((step) => ({ ...step, unless: undefined })),
      ...indexFiles(workspace.project).flatMap((file) =>
        theme ? { kind: 'page-attributes' as const, file, ...theme } : [],
      ),
    ];
    const label = listed(labels);
    return label
      ? { label, steps, says: `${use.subject} lacked its styles, so it got ${label}.` }
      : [];
  });
}

/** A wrapper that renders nothing with sample values gives no sign, so its peer's files decide. */
function peerStyleRemedies(tried: readonly TriedUse[], trial: Trial, place: Place): Remedy[] {
  const views = decisive(tried).filter(({ use }) => use.kind === 'view');
  if (views.length === 0 || views.some(renders)) return [];
  return trial.spareStylesheets
    .filter((sheet) => sheet.isLikely && isWanted(sheet, place.workspace))
    .filter(
      ({ package: name, file, peerScript }) =>
        peerScript !== undefined &&
        !carriesStyles(installedText(place, name, peerScript), installedText(place, name, file)),
    )
    .map((sheet) => ({
      ...sheet,
      says: `Its peer does not load its own stylesheet, so ${sheet.label} was added.`,
    }));
}

/** The next repair to try. `offered` holds the labels of the earlier ones. */
export function nextRepair(
  tried: readonly TriedUse[],
  trial: Trial,
  place: Place,
  offered: Set<string>,
): { rule: Repair; isProvider: boolean } | undefined {
  const providers = providerRemedies(tried, trial);
  const remedy = [
    ...providers,
    ...assetRemedies(tried, trial),
    ...styleRemedies(tried, trial, place.workspace),
    ...peerStyleRemedies(tried, trial, place),
  ].find(({ label }) => !offered.has(label));
  if (!remedy) return undefined;
  const { label, says, steps } = remedy;
  offered.add(label);
  const rule = { id: label, when: '$.', says, steps: parseSteps(steps) };
  return { rule, isProvider: providers.includes(remedy) };
}

/** The manual actions for what a main use still lacks. */
export function openActions(tried: readonly TriedUse[], { actionFor }: Trial): ManualAction[] {
  const main = tried.filter(({ use }) => use.isMain);
  const unprovided = main.find(({ seen }) => seen.lacksProvider);
  const [file] = main.flatMap(({ seen }) => seen.missingFiles);
  const actions = [
    unprovided && actionFor.provider(unprovided.use.subject),
    file === undefined ? undefined : actionFor.file(file),
  ];
  return actions.filter((action) => action !== undefined);
}
