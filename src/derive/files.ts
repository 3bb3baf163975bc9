import { posix } from 'node:path';
import type { StepInput } from '../recipes/schema.js';
import { buildListItem } from '../recipes/steps.js';
import { openSetupAction } from '../recipes/open-setup-action.js';
import { escaped } from '../system/text.js';
import type { Sample } from './samples.js';
import { packageOf, type Findings, type DerivationInput } from './input.js';

const CDN =
  /https?:\/\/(?:cdn\.jsdelivr\.net\/npm|unpkg\.com)\/((?:@[\w.-]+\/)?[\w.-]+)(?:@[^/]*)?(?=\/)/g;
const PATH =
  /(?<![\w@./-])(?:~|(?:\.{0,2}\/)*node_modules\/)?((?:@[\w.-]+\/)?[\w-][\w.-]*\/[\w@./-]*[\w-])/g;
const STYLE_IMPORT = /@(?:import|use)\s+(?:url\()?['"]?[~./]*(?:node_modules\/)?$/;
const ALTERNATIVE = /\bor\b|choose|one of/i;

interface Mention {
  path: string;
  sample: Sample;
  /** The code before it. */
  before: string;
}

/** The packages that the install section loads from a CDN. */
export function packagesOnCdn(samples: readonly Sample[]): string[] {
  return samples.flatMap(({ code, isSetUp, isOptional }) =>
    isSetUp && !isOptional && /<link\b/.test(code)
      ? [...code.matchAll(CDN)].map(([, name = '']) => name)
      : [],
  );
}

function mentionsIn({ samples, allowed }: DerivationInput): Mention[] {
  return samples.flatMap((sample) => {
    const code = sample.code.replace(CDN, '$1');
    return [...code.matchAll(PATH)]
      .filter(({ 1: path = '' }) => allowed.has(packageOf(path)) && !path.includes('..'))
      .map(({ 1: path = '', index }) => ({ path, sample, before: code.slice(0, index) }));
  });
}

/** The file as the package really has it: plain CSS where it can be, and by its name where it has moved. */
async function realStylesheet(
  path: string,
  { open }: DerivationInput,
): Promise<string | undefined> {
  const name = packageOf(path);
  const paths = [...((await open(name))?.paths ?? [])];
  const stem = path.slice(name.length + 1).replace(/\.(s?css|less)$/, '');
  const partial = posix.join(posix.dirname(stem), `_${posix.basename(stem)}`);
  const exact = [`${stem}.css`, `${stem}.scss`, `${partial}.scss`, `${stem}.less`].find((file) =>
    paths.includes(file),
  );
  const moved = paths
    .filter((file) => posix.basename(file) === `${posix.basename(stem)}.css`)
    .sort((a, b) => a.length - b.length)[0];
  const file = exact?.endsWith('.css') ? exact : (moved ?? exact);
  return file && `node_modules/${name}/${file}`;
}

export function stylesheetStep(path: string, source: string): StepInput {
  return { kind: 'stylesheet', path, source };
}

async function stylesheetsOf(mentions: Mention[], input: DerivationInput): Promise<Findings> {
  const findings: Findings = { steps: [], unknowns: [] };
  const first = new Map<string, Mention>();
  const taken = new Set<string>();
  const styles = mentions.filter(
    ({ path, before }) => /\.(s?css|less)$/.test(path) || STYLE_IMPORT.test(before),
  );
  const required = styles.filter(({ sample }) => !sample.isOptional);
  // Docs may call a theme a matter of customising, though the library looks broken without any.
  for (const mention of required.length > 0
    ? required
    : styles.filter(({ sample }) => sample.isSetUp)) {
    const name = packageOf(mention.path);
    const earlier = first.get(name);
    // Later passages give the same in other ways, and a list may be one to choose from.
    const isAnother =
      earlier &&
      (earlier.sample !== mention.sample ||
        ALTERNATIVE.test(
          mention.before.slice(earlier.before.length) + mention.sample.source.replace(/^[^:]*/, ''),
        ));
    if (isAnother) continue;
    const path = await realStylesheet(mention.path, input);
    if (path === undefined) {
      const what = `Its docs name the stylesheet ${mention.path}, which ${name} does not have. Load the one that replaces it.`;
      findings.unknowns = [openSetupAction(input.name, what, 'None is shown: it looks unstyled.')];
    } else if (!taken.has(path)) {
      // A schematic, or the user, may have chosen another of that package's.
      const unless = earlier
        ? undefined
        : `(?:["'/~])${escaped(name)}(?:@[\\d.]+)?/[^"'\\s]*\\.(?:s?css|less)|@(?:import|use) ["'][^"']*${escaped(name)}/`;
      findings.steps.push({ ...stylesheetStep(path, mention.sample.source), unless });
      first.set(name, earlier ?? mention);
      taken.add(path);
    }
  }
  return findings.steps.length > 0 ? { ...findings, unknowns: [] } : findings;
}

async function assetsOf({
  samples,
  workspace,
  open,
  allowed,
}: DerivationInput): Promise<StepInput[]> {
  const steps = new Map<string, StepInput>();
  let from: Sample | undefined;
  for (const sample of samples.filter(({ isOptional }) => !isOptional)) {
    for (const [entry] of sample.code.matchAll(/\{[^{}]*\bglob\b[^{}]*\}/g)) {
      const [glob, given, output] = ['glob', 'input', 'output'].map(
        (key) => new RegExp(`\\b${key}['"]?\\s*:\\s*['"]([^'"]*)`).exec(entry)?.[1],
      );
      const path = given?.replace(/^.*node_modules\/|^~|\/$/g, '') ?? '';
      const name = packageOf(path);
      if (
        !glob ||
        !allowed.has(name) ||
        [path, glob, output].join().includes('..') ||
        (from ?? sample) !== sample
      )
        continue;
      const folder = path === name ? '' : `${path.slice(name.length + 1)}/`;
      if (![...((await open(name))?.paths ?? [])].some((file) => file.startsWith(folder))) continue;
      const input = `node_modules/${path}`;
      const asset = { glob, input, output: output ?? '/' };
      steps.set(input, {
        ...buildListItem(workspace, ['assets'], asset),
        source: sample.source,
        unless: `${escaped(input)}/?"`,
      });
      from = sample;
    }
  }
  return [...steps.values()];
}

/** Global scripts and polyfills, from the first passage that lists some. */
async function listedFiles(
  option: 'scripts' | 'polyfills',
  mentions: Mention[],
  { open, workspace }: DerivationInput,
): Promise<StepInput[]> {
  const isListed = ({ before, sample }: Mention): boolean =>
    new RegExp(`["']?${option}["']?\\s*:\\s*\\[[^\\]]*$`).test(before) ||
    (option === 'polyfills' &&
      /polyfills/i.test(sample.source + before) &&
      /import ['"]$/.test(before));
  const listed = mentions.filter(
    (mention) => isListed(mention) && !mention.sample.isOptional && mention.sample.isSetUp,
  );
  const steps: StepInput[] = [];
  for (const { path, sample } of listed.filter((mention) => mention.sample === listed[0]?.sample)) {
    const name = packageOf(path);
    const paths = (await open(name))?.paths;
    if (
      !['', '.js', '/index.js'].some((ending) => paths?.has(path.slice(name.length + 1) + ending))
    )
      continue;
    const value = option === 'scripts' ? `node_modules/${path}` : path;
    steps.push({
      ...buildListItem(workspace, [option], value),
      source: sample.source,
      unless: escaped(path),
    });
  }
  return steps;
}

/** The stylesheets, assets, scripts and polyfills that the docs name and the packages have. */
export async function filesOf(input: DerivationInput): Promise<Findings> {
  const mentions = mentionsIn(input);
  const { steps, unknowns } = await stylesheetsOf(mentions, input);
  const lists = [
    await assetsOf(input),
    await listedFiles('scripts', mentions, input),
    await listedFiles('polyfills', mentions, input),
  ];
  return { steps: [...steps, ...lists.flat()], unknowns };
}
