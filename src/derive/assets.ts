// The files that a library needs in the build beside its code: assets, global scripts and polyfills.
import { posix } from 'node:path';
import { nameOf } from '../code/source.js';
import { quoted } from '../recipes/client-settings.js';
import type { StepInput } from '../recipes/schema.js';
import { buildListItem } from '../recipes/steps.js';
import type { Spare } from '../recipes/trial.js';
import type { PackageContents } from '../registry/contents.js';
import { escaped } from '../system/text.js';
import { packageAt } from '../workspace/module-paths.js';
import { mainScript } from './export-map.js';
import type { DerivationInput } from './input.js';
import { mentionsIn, type Mention } from './mentions.js';
import { expressionAt, offsetsOf } from './sample-code.js';
import type { Sample } from './samples.js';

const MAX_ENTRIES = 10;
const SCRIPT_URL_TOKEN = /SCRIPT_(SRC|URL|PATH)$/;

/** The string properties of each object in a sample that has a `glob`. */
function assetEntries({ code }: Sample): Map<string | undefined, string>[] {
  return offsetsOf('glob', code)
    .slice(0, MAX_ENTRIES)
    .flatMap((at) => expressionAt(code, code.lastIndexOf('{', at)) ?? [])
    .map((node) => (node.type === 'ObjectExpression' ? node.properties : []))
    .map(
      (properties) =>
        new Map(
          properties.flatMap((own) =>
            own.type === 'ObjectProperty' && own.value.type === 'StringLiteral'
              ? [[nameOf(own.key), own.value.value] as const]
              : [],
          ),
        ),
    );
}

function assetStep(
  { workspace }: DerivationInput,
  asset: { glob: string; input: string; output: string },
  source: string,
): StepInput {
  const unless = `${escaped(asset.input)}/?"`;
  return { ...buildListItem(workspace, ['assets'], asset), source, unless };
}

/** The entries of the first sample that copies a folder which its packages have. */
function assetsInDocs(input: DerivationInput): StepInput[] {
  for (const sample of input.samples.filter(({ isOptional }) => !isOptional)) {
    const steps = new Map<string, StepInput>();
    for (const entry of assetEntries(sample)) {
      const [glob, output = '/'] = [entry.get('glob'), entry.get('output')];
      const given = entry.get('input')?.split('node_modules/').at(-1) ?? '';
      const path = given.replace(/^~|\/$/g, '');
      const name = packageAt(path);
      const folder = path === name ? '' : `${path.slice(name.length + 1)}/`;
      const files = [...(input.packages.get(name)?.paths ?? [])];
      if (!glob || [path, glob, output].join().includes('..')) continue;
      if (!files.some((file) => file.startsWith(folder))) continue;
      steps.set(
        path,
        assetStep(input, { glob, input: `node_modules/${path}`, output }, sample.source),
      );
    }
    if (steps.size > 0) return [...steps.values()];
  }
  return [];
}

function isListedUnder(option: string, { before, sample }: Mention): boolean {
  const list = before.lastIndexOf('[');
  const key = before.slice(0, list).replace(/["':\s]/g, '');
  if (list > before.lastIndexOf(']') && key.endsWith(option)) return true;
  const isImport = ["import '", 'import "'].some((start) => before.endsWith(start));
  return option === 'polyfills' && isImport && /polyfills/i.test(sample.source + before);
}

/** Global scripts or polyfills, from the first setup sample that lists some. */
function listedInDocs(option: 'scripts' | 'polyfills', input: DerivationInput): StepInput[] {
  const samples = input.samples.filter(({ isOptional, isSetUp }) => isSetUp && !isOptional);
  const listed = mentionsIn(samples).filter(
    (mention) => input.packages.has(mention.package) && isListedUnder(option, mention),
  );
  return listed.flatMap(({ path, package: name, sample }) => {
    const file = path.slice(name.length + 1);
    const paths = input.packages.get(name)?.paths;
    const exists = ['', '.js', '/index.js'].some((ending) => paths?.has(file + ending));
    if (!exists || sample !== listed[0]?.sample) return [];
    const value = option === 'scripts' ? `node_modules/${path}` : path;
    const step = buildListItem(input.workspace, [option], value);
    return { ...step, source: sample.source, unless: escaped(path) };
  });
}

/** The optional peer whose script the library loads at run time, by the file name in its code. */
export function peerLoadedAtRunTime(contents: PackageContents): string | undefined {
  const code = contents.texts.get(mainScript(contents) ?? '') ?? '';
  return Object.entries(contents.manifest.peerDependenciesMeta ?? {})
    .flatMap(([name, meta]) => (meta?.optional ? name : []))
    .find((name) => code.includes(`/${posix.basename(name)}.min.js`));
}

/** Serves that peer from the app, where the library has a token for the script's URL. */
function selfHostedScript(input: DerivationInput): StepInput[] {
  const peer = peerLoadedAtRunTime(input.contents);
  const token = input.api.exports.find(({ name }) => SCRIPT_URL_TOKEN.test(name));
  const [script] = [...(input.packages.get(peer ?? '')?.paths ?? [])]
    .filter((path) => posix.basename(path) === `${posix.basename(peer ?? '')}.min.js`)
    .sort((a, b) => a.length - b.length);
  if (!peer || !token || !script) return [];
  const output = posix.basename(peer);
  const folder = posix.join('node_modules', peer, posix.dirname(script));
  const url = quoted(`${output}/${posix.basename(script)}`);
  const source = `its code loads ${posix.basename(script)} at run time`;
  return [
    assetStep(input, { glob: '**/*', input: folder, output }, source),
    {
      kind: 'provider',
      code: `{ provide: ${token.name}, useValue: ${url} }`,
      imports: { [token.module]: [token.name] },
      source,
      unless: `\\b${token.name}\\b`,
    },
  ];
}

/** How many folders and file names two paths have in common at their ends. */
function sharedEnding(a: readonly string[], b: readonly string[]): number {
  const differs = a.toReversed().findIndex((part, at) => part !== b.at(-1 - at));
  return differs < 0 ? a.length : differs;
}

/** The asset that serves a URL's path, from the file in its packages whose path ends most like it. */
export function assetServing(input: DerivationInput, urlPath: string): Spare | undefined {
  const wanted = urlPath.split('/').filter(Boolean);
  const [best] = [...input.packages]
    .flatMap(([name, { paths }]) =>
      [...paths]
        .filter((path) => posix.basename(path) === wanted.at(-1))
        .map((path) => ({ name, parts: path.split('/') })),
    )
    .map((file) => ({ ...file, shared: sharedEnding(wanted, file.parts) }))
    .sort((a, b) => b.shared - a.shared || a.parts.length - b.parts.length);
  if (!best || wanted.includes('..')) return undefined;
  // Such a file loads its neighbours, so the outermost folder that both paths share is copied whole.
  const below = Math.max(1, best.shared - 1);
  const folder = posix.join('node_modules', best.name, ...best.parts.slice(0, -below));
  const output = wanted.slice(0, -below).join('/');
  const glob = output === '' ? posix.basename(urlPath) : '**/*';
  const asset = { glob, input: folder, output: output || '/' };
  return { label: folder, steps: [buildListItem(input.workspace, ['assets'], asset)] };
}

export function assetsOf(input: DerivationInput): StepInput[] {
  const hosted = selfHostedScript(input);
  return [
    ...(hosted.length > 0 ? hosted : assetsInDocs(input)),
    ...listedInDocs('scripts', input),
    ...listedInDocs('polyfills', input),
  ];
}
