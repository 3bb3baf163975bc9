// Chooses the global stylesheets: those that the docs name, else the likeliest that its packages ship.
import { posix } from 'node:path';
import { classesDefinedIn } from '../code/stylesheet.js';
import { openSetupAction } from '../recipes/open-setup-action.js';
import type { StepInput } from '../recipes/schema.js';
import type { SpareStylesheet } from '../recipes/trial.js';
import type { PackageContents } from '../registry/contents.js';
import { escaped } from '../system/text.js';
import {
  aliasedStylesheet,
  exportedStylesheets,
  isAngularLibrary,
  isStylesheet,
  mainScript,
  mainStylesheet,
} from './export-map.js';
import type { DerivationInput, Findings } from './input.js';
import { mentionsIn, type Mention } from './mentions.js';

const MAX_CANDIDATES = 6;
const MAX_SAMPLED_CLASSES = 50;
const MIN_SHARED_CLASSES = 3;
// A file with a score below this is not the package's main stylesheet.
const LIKELY = 10;
const STYLE_IMPORT = /@(?:import|use)\s+(?:url\()?['"]?[~./]*(?:node_modules\/)?$/;
const ALTERNATIVE = /\bor\b|choose|one of/i;
const OTHER_FOLDERS = /(^|\/)(schematics|demos?|examples?|docs?|tests?|node_modules|collection)\//;
const MAIN_WORDS = ['style', 'styles', 'index', 'main', 'all', 'bundle', 'default', 'light'];
const NEUTRAL_WORDS = ['min', 'theme', 'css'];
const VARIANT_WORDS = ['dark', 'compact', 'contrast', 'rtl', 'print', 'legacy', 'ie', 'module'];

/** A stylesheet in a package. */
interface Candidate {
  package: string;
  file: string;
  score: number;
}

function pathOf({ package: name, file }: Pick<Candidate, 'package' | 'file'>): string {
  return `node_modules/${name}/${file}`;
}

/** Skips the step where a schematic, or the user, has chosen another stylesheet of that package. */
function anyStylesheetOf(name: string): string {
  return `(?:["'/~])${escaped(name)}(?:@[\\d.]+)?/[^"'\\s]*\\.(?:s?css|less)|@(?:import|use) ["'][^"']*${escaped(name)}[/"']`;
}

/** The file as the package really has it: plain CSS if possible, and by its name if it has moved. */
function shippedFile(
  { path, package: name }: Mention,
  contents: PackageContents,
): string | undefined {
  const subpath = path.slice(name.length + 1);
  const stem = isStylesheet(subpath) ? subpath.slice(0, subpath.lastIndexOf('.')) : subpath;
  const partial = posix.join(posix.dirname(stem), `_${posix.basename(stem)}`);
  const exact =
    aliasedStylesheet(contents, subpath) ??
    [`${stem}.css`, `${stem}.scss`, `${partial}.scss`, `${stem}.less`].find((file) =>
      contents.paths.has(file),
    );
  const [moved] = [...contents.paths]
    .filter((file) => posix.basename(file) === `${posix.basename(stem)}.css`)
    .sort((a, b) => a.length - b.length);
  return exact?.endsWith('.css') ? exact : (moved ?? exact);
}

function stylesheetsInDocs(input: DerivationInput): Findings {
  const mentions = mentionsIn(input.samples).filter(
    ({ path, package: name, before }) =>
      input.packages.has(name) && (isStylesheet(path) || STYLE_IMPORT.test(before.slice(-60))),
  );
  const required = mentions.filter(({ sample }) => !sample.isOptional);
  // Docs may call a theme optional, although the library looks broken without any.
  const named = required.length > 0 ? required : mentions.filter(({ sample }) => sample.isSetUp);
  // Outside the setup section, the docs of a CSS package show its variants.
  const hasMain = !isAngularLibrary(input.contents) && mainStylesheet(input.contents) !== undefined;
  const wanted = named.filter(({ sample }) => sample.isSetUp || !hasMain);

  const firstOf = new Map<string, Mention>();
  const steps = new Map<string, StepInput>();
  let lost: Mention | undefined;
  for (const mention of wanted) {
    const { package: name, sample, before } = mention;
    const first = firstOf.get(name);
    // Later passages load the same in other ways, and a list may be one to choose from.
    const isAlternative =
      first &&
      (first.sample !== sample ||
        ALTERNATIVE.test(before.slice(first.before.length) + sample.lead));
    if (isAlternative) continue;
    const contents = input.packages.get(name) as PackageContents;
    const file = shippedFile(mention, contents);
    if (file === undefined) {
      lost ??= mention;
      continue;
    }
    // A Sass partial that the docs configure or call styles nothing by itself.
    const isPartial = posix.basename(file).startsWith('_');
    if (isPartial && candidatesIn(contents).some(({ score }) => score >= LIKELY)) continue;
    const path = pathOf({ package: name, file });
    const unless = first ? undefined : anyStylesheetOf(name);
    if (!steps.has(path))
      steps.set(path, { kind: 'stylesheet', path, source: sample.source, unless });
    firstOf.set(name, first ?? mention);
  }
  if (steps.size > 0 || !lost) return { steps: [...steps.values()], actions: [] };
  const action = openSetupAction(input.name, {
    what: `In ${input.workspace.project.configFile}, add to "styles" the file that replaces ${lost.path}, which ${lost.package} does not have. See ${lost.sample.place}.`,
    errorIfSkipped: 'None is shown: it looks unstyled.',
    verification: `A page that uses ${input.name} looks as its docs show.`,
  });
  return { steps: [], actions: [action] };
}

function wordsOf(text: string): string[] {
  return text
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean);
}

function scoreByName(file: string, packageName: string): number {
  const own = wordsOf(packageName);
  const words = wordsOf(posix.basename(file));
  const isMain = (word: string): boolean => own.includes(word) || MAIN_WORDS.includes(word);
  const others = words.filter((word) => !isMain(word) && !NEUTRAL_WORDS.includes(word));
  const variants = wordsOf(file).filter((word) =>
    VARIANT_WORDS.includes(word.replace(/^high/, '')),
  );
  const depth = file.split('/').length;
  return (
    (words.some(isMain) ? 30 : 0) -
    10 * others.length -
    40 * variants.length -
    2 * depth -
    (words.includes('min') ? 1 : 0)
  );
}

/** A package's stylesheets, the likeliest first. Sass counts only where it ships no CSS. */
function candidatesIn(contents: PackageContents): Candidate[] {
  const { name } = contents.manifest;
  const main = mainStylesheet(contents);
  const exported = new Set(exportedStylesheets(contents).values());
  const css = [...contents.paths].filter(
    (path) => path.endsWith('.css') && !OTHER_FOLDERS.test(path),
  );
  const files = css.length > 0 ? css : [...new Set([main ?? [], ...exported].flat())];
  return (
    files
      .filter(
        (file) =>
          !contents.paths.has(file.replace('.min.css', '.css')) ||
          !file.endsWith('.min.css') ||
          file === main,
      )
      // A Sass partial holds mixins, and styles nothing by itself.
      .filter((file) => !posix.basename(file).startsWith('_'))
      .map((file) => {
        const bonus = (file === main ? 100 : 0) + (exported.has(file) ? 5 : 0);
        const score = scoreByName(file, name) + bonus + (files.length === 1 ? 20 : 0);
        return { package: name, file, score };
      })
      .sort((a, b) => b.score - a.score || a.file.length - b.file.length)
  );
}

/** The best few of the library's own, and the best of each other package. */
function candidatesOf({ packages, name }: DerivationInput): Candidate[] {
  const lists = [...packages.values()].map(candidatesIn);
  const best = lists.flatMap((list) => list.slice(0, 1).filter((own) => own.score >= LIKELY));
  const rest = lists
    .flatMap((list) => list.slice(0, list[0]?.package === name ? MAX_CANDIDATES : 2))
    .filter((own) => !best.includes(own));
  return [...best, ...rest].slice(0, MAX_CANDIDATES);
}

/** Whether the code sets classes that the stylesheet styles, and does not carry those rules itself. */
function isUsedBy(code: string, css: string): boolean {
  const words = new Set(code.split(/[^\w.-]+/));
  const used = [...classesDefinedIn('styles.css', css)].filter(
    (name) => name.includes('-') && words.has(name),
  );
  const unstyled = used.filter((name) => !code.includes(`.${name}{`));
  return unstyled.length >= Math.max(MIN_SHARED_CLASSES, used.length / 2);
}

function stepFor(candidate: Candidate, source: string): StepInput {
  const unless = anyStylesheetOf(candidate.package);
  return { kind: 'stylesheet', path: pathOf(candidate), source, unless };
}

/** The stylesheet that the package itself shows a need for. The others are left to the browser. */
function stylesheetInPackage(input: DerivationInput): StepInput | undefined {
  const { name, contents, packages, bundles } = input;
  const candidates = candidatesOf(input);
  if (!isAngularLibrary(contents)) {
    const main = candidates.find(
      (own) => own.package === name && (own.score >= LIKELY || !mainScript(contents)),
    );
    return main && stepFor(main, 'it is the main stylesheet of the package');
  }
  const code = bundles.join('\n');
  const used = candidates.find(({ package: owner, file, score }) => {
    // Sass cannot be tried in the browser.
    if (!file.endsWith('.css')) return owner === name && score >= LIKELY;
    // A dependency often loads its own styles.
    if (Object.hasOwn(contents.manifest.dependencies ?? {}, owner)) return false;
    return score > 0 && isUsedBy(code, packages.get(owner)?.texts.get(file) ?? '');
  });
  return used && stepFor(used, 'it styles the components of the package');
}

export function stylesheetsOf(input: DerivationInput): Findings {
  const named = stylesheetsInDocs(input);
  const found = named.steps.length === 0 ? stylesheetInPackage(input) : undefined;
  return found ? { steps: [found], actions: [] } : named;
}

function peerScriptOf({ contents, packages }: DerivationInput, name: string): string | undefined {
  const peer = packages.get(name);
  return peer && Object.hasOwn(contents.manifest.peerDependencies ?? {}, name)
    ? mainScript(peer)
    : undefined;
}

/** Whether a script holds the rules of a stylesheet, and so adds them to the page itself. */
export function carriesStyles(script: string, css: string): boolean {
  const classes = [...classesDefinedIn('styles.css', css)].slice(0, MAX_SAMPLED_CLASSES);
  const carried = classes.filter((name) =>
    [`.${name}{`, `.${name} {`].some((rule) => script.includes(rule)),
  );
  return carried.length >= MIN_SHARED_CLASSES;
}

export function spareStylesheets(input: DerivationInput): SpareStylesheet[] {
  return candidatesOf(input)
    .filter(({ file }) => file.endsWith('.css'))
    .map((own) => ({
      label: pathOf(own),
      package: own.package,
      file: own.file,
      isLikely: own.score >= LIKELY,
      isOwn: own.package === input.name,
      peerScript: peerScriptOf(input, own.package),
      steps: [stepFor(own, 'its rules match what is rendered')],
    }));
}
