import semver from 'semver';
import type { PackageContents } from '../registry/contents.js';
import { isDeclaration } from '../registry/contents.js';
import { escaped } from '../system/text.js';
import type { Sample } from './samples.js';
import { bundledCode } from './input.js';

const COMMAND = /\b(npm (?:i|install|add)|yarn add|pnpm (?:add|i|install)|bun add)\s+([^\n#&|;]*)/g;
const SPEC = /^((?:@[a-z\d][\w.-]*\/)?[a-z\d][\w.-]*)(?:@(.+))?$/;
const FRAMEWORK = /^(@angular\/(core|cli|common)|rxjs|zone\.js|typescript|tslib)$/;
const MOST = 8;

/** A package that the app should have beside the library. */
export interface Companion {
  name: string;
  range: string;
  isDev: boolean;
  source: string;
}

interface Command {
  tool: string;
  packages: Companion[];
}

function commandsIn({ code, source }: Sample): Command[] {
  return [...code.replace(/\\\n/g, ' ').matchAll(COMMAND)]
    .filter(([line]) => !/\s(-g|--global)\b/.test(line))
    .map(([line, tool = '', words = '']) => ({
      tool,
      packages: words.split(/\s+/).flatMap((word) => {
        const [, name, range = '*'] = SPEC.exec(word.replace(/['"]/g, '')) ?? [];
        const isDev = /\s(-D|--save-dev|--dev)\b/.test(line) || word.startsWith('@types/');
        return name ? [{ name, range: semver.validRange(range) ? range : '*', isDev, source }] : [];
      }),
    }));
}

/** What the first install passage installs together with the library. No command of it is run. */
export function namedInInstall(samples: readonly Sample[], library: string): Companion[] {
  const hasOwn = ({ packages }: Command): boolean => packages.some(({ name }) => name === library);
  const required = samples.filter(({ isOptional }) => !isOptional);
  const at = required.findIndex((sample) => commandsIn(sample).some(hasOwn));
  const first = required[at];
  const own = first && commandsIn(first).find(hasOwn);
  if (!first || !own) return [];
  // The same passage may go on with a second command, for a peer or for types.
  const place = (sample: Sample): string => sample.source.replace(/": .*/, '"');
  const later = required
    .slice(at + 1)
    .filter(
      (sample) =>
        place(sample) === place(first) &&
        /\b(also|too|then|peer|requires?d?|needs?|types)\b/i.test(
          sample.source.slice(place(first).length),
        ),
    );
  const others = [first, ...later]
    .flatMap(commandsIn)
    .filter((command) => command.tool.split(' ')[0] === own.tool.split(' ')[0] && !hasOwn(command));
  const isVariant = ({ name }: Companion): boolean =>
    name.startsWith(`${library}-`) && !own.packages.some((other) => other.name === name);
  return [own, ...others]
    .flatMap(({ packages }) => packages)
    .filter(
      (companion) =>
        companion.name !== library && !FRAMEWORK.test(companion.name) && !isVariant(companion),
    )
    .slice(0, MOST);
}

/** Angular's own packages that its code imports, and that its metadata may forget. */
export function importedFromAngular(contents: PackageContents): Companion[] {
  const imported = bundledCode(contents).matchAll(
    /from ['"](@angular\/(?:animations|cdk|forms|router))\b/g,
  );
  return [...imported].map(([, name = '']) => ({
    name,
    range: '*',
    isDev: false,
    source: `its code imports ${name}`,
  }));
}

/** The peers that its declarations import: without their types, the app's compiler has none. */
export function peersInTypes({ texts, manifest }: PackageContents): string[] {
  const declarations = [...texts]
    .flatMap(([path, text]) => (isDeclaration(path) ? text : []))
    .join('\n');
  return Object.keys(manifest.peerDependencies ?? {}).filter(
    (name) =>
      !/^(@angular\/|rxjs$)/.test(name) &&
      !manifest.peerDependenciesMeta?.[name]?.optional &&
      new RegExp(`(?:from |import\\()['"]${escaped(name)}['"]`).test(declarations),
  );
}
