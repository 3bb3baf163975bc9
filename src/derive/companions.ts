// The packages that an app needs beside a library and its required peers.
import { isBuiltin } from 'node:module';
import npa from 'npm-package-arg';
import semver from 'semver';
import { isDeclaration, type PackageContents } from '../registry/contents.js';
import { packageAt } from '../workspace/module-paths.js';
import { entryScripts, isAngularLibrary, isStylesheet, mainScript } from './export-map.js';
import { mentionsIn, packagesOnCdn } from './mentions.js';
import type { Sample } from './samples.js';
import { importedModules } from './scripts.js';

const MAX_COMPANIONS = 8;
const INSTALL_COMMAND = /\b(npm|yarn|pnpm|bun) (?:i|install|add)[ \t]+([^\n#&|;]*)/g;
const FOLLOW_UP = /\b(also|too|then|peer|requires?d?|needs?|types)\b/i;
const IN_EVERY_APP = [
  '@angular/core',
  '@angular/cli',
  '@angular/common',
  '@angular/compiler',
  '@angular/platform-browser',
  'rxjs',
  'zone.js',
  'typescript',
  'tslib',
];

export interface Companion {
  name: string;
  range: string;
  isDev?: boolean;
  source: string;
}

function parseSpec(word: string): Pick<Companion, 'name' | 'range'> | undefined {
  try {
    const { registry, name, fetchSpec } = npa(word);
    if (!registry || !name || !/^[@a-z\d]/.test(name) || name !== name.toLowerCase())
      return undefined;
    return { name, range: semver.validRange(fetchSpec) ? (fetchSpec as string) : '*' };
  } catch {
    return undefined;
  }
}

function commandsIn({ code, source }: Sample): { tool: string; packages: Companion[] }[] {
  return [...code.replaceAll('\\\n', ' ').matchAll(INSTALL_COMMAND)].flatMap(
    ([, tool = '', line = '']) => {
      const words = line.split(/[\s'"]+/).filter(Boolean);
      const has = (...flags: string[]): boolean => flags.some((flag) => words.includes(flag));
      const packages = words.slice(0, 2 * MAX_COMPANIONS).flatMap((word) => {
        const spec = parseSpec(word);
        const isDev = has('-D', '--save-dev', '--dev') || word.startsWith('@types/');
        return spec ? { ...spec, isDev, source } : [];
      });
      return has('-g', '--global') ? [] : { tool, packages };
    },
  );
}

/** What the first install passage installs together with the library. No command of it is run. */
function namedInInstall(samples: readonly Sample[], library: string): Companion[] {
  const hasOwn = ({ packages }: { packages: Companion[] }): boolean =>
    packages.some(({ name }) => name === library);
  const required = samples.filter(({ isOptional }) => !isOptional);
  const at = required.findIndex((sample) => commandsIn(sample).some(hasOwn));
  const first = required[at];
  const own = first && commandsIn(first).find(hasOwn);
  if (!first || !own) return [];
  // The same passage may go on with a second command, for a peer or for types.
  const later = required
    .slice(at + 1)
    .filter(({ place, lead }) => place === first.place && FOLLOW_UP.test(lead));
  const others = [first, ...later]
    .flatMap(commandsIn)
    .filter((command) => command.tool === own.tool && !hasOwn(command))
    .flatMap(({ packages }) => packages)
    // A package such as `acme-lite` in a command of its own is an alternative.
    .filter(({ name }) => !name.startsWith(`${library}-`));
  return [...own.packages, ...others].slice(0, MAX_COMPANIONS);
}

/** Optional peers, and packages of its own scope, whose files the setup section uses. */
function holdingFiles({ manifest }: PackageContents, samples: readonly Sample[]): Companion[] {
  const { name, peerDependencies = {}, dependencies = {} } = manifest;
  const scope = name.startsWith('@') ? `${name.split('/', 1).join()}/` : undefined;
  const mentions = mentionsIn(samples.filter(({ isOptional, isSetUp }) => isSetUp && !isOptional));
  const found = mentions.filter(
    ({ path, package: other, before }) =>
      !Object.hasOwn(dependencies, other) &&
      (Object.hasOwn(peerDependencies, other)
        ? isStylesheet(path) || before.includes('glob')
        : scope !== undefined && other.startsWith(scope) && isStylesheet(path)),
  );
  return found
    .filter(({ sample }) => sample === found[0]?.sample)
    .map(({ package: other, sample }) => ({ name: other, range: '*', source: sample.source }));
}

/** What its code imports and its package.json does not ask for. */
function undeclaredImports(contents: PackageContents): Companion[] {
  const { name, dependencies, optionalDependencies, peerDependencies, devDependencies } =
    contents.manifest;
  const scripts = entryScripts(contents);
  const main = mainScript(contents);
  const packagesOf = (files: Iterable<string>): string[] =>
    [...importedModules(contents, files)].filter((own) => !isBuiltin(own)).map(packageAt);
  const inMain = new Set(packagesOf(main ? [main] : []));
  // Other entry points of a plain package may be for other frameworks.
  const inOthers = isAngularLibrary(contents) ? packagesOf(scripts.values()) : [];
  const declared = { ...dependencies, ...optionalDependencies };
  return (
    [...new Set([...inMain, ...inOthers])]
      .filter((other) => other !== name && !Object.hasOwn(declared, other) && parseSpec(other))
      // An optional peer of one secondary entry point is needed only by those who import that.
      .filter((other) => inMain.has(other) || !Object.hasOwn(peerDependencies ?? {}, other))
      .slice(0, MAX_COMPANIONS)
      .map((other) => ({
        name: other,
        range: (!other.startsWith('@angular/') && devDependencies?.[other]) || '*',
        source: `its code imports ${other}`,
      }))
  );
}

export function companionsOf(contents: PackageContents, samples: readonly Sample[]): Companion[] {
  const { name, peerDependencies = {} } = contents.manifest;
  const onCdn = packagesOnCdn(samples)
    .slice(0, 1)
    .map((other) => ({
      name: other,
      range: '*',
      source: `its install section links the stylesheet of ${other}`,
    }));
  const all = [
    ...namedInInstall(samples, name),
    ...onCdn,
    ...holdingFiles(contents, samples),
    ...undeclaredImports(contents),
  ];
  return all
    .filter((own, at) => all.findIndex((other) => other.name === own.name) === at)
    .filter((own) => own.name !== name && !IN_EVERY_APP.includes(own.name))
    .map((own) => ({
      ...own,
      range: Object.hasOwn(peerDependencies, own.name)
        ? `${peerDependencies[own.name]}`
        : own.range,
    }));
}

/** The ranges in which to look for the `@types` of a package, best first. Empty where it needs none. */
export function typesRanges(contents: PackageContents): string[] {
  const version = semver.parse(contents.manifest.version);
  if (!version || !mainScript(contents) || [...contents.paths].some(isDeclaration)) return [];
  // DefinitelyTyped follows the major and minor version of what it describes.
  const { major, minor } = version;
  return [`>=${major}.0.0 <${major}.${minor + 1}.0`, `${major}.x`, `<${major}.0.0`];
}

export function typesPackageOf(name: string): string {
  return `@types/${name.replace('@', '').replace('/', '__')}`;
}
