import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { componentSource, templateLiteral } from '../code/component.js';
import { importLine, localName, specifierIn } from '../code/specifiers.js';
import { markTypeImports } from '../code/type-imports.js';
import type { Imports, Proof } from '../recipes/schema.js';
import { removePath } from '../system/files.js';
import { readJson, type JsonObject } from '../system/json.js';
import { renderTemplate } from '../system/own-package.js';
import { pathToWrite, relativePath } from '../system/paths.js';
import { editWorkspaceFile } from '../system/text-file.js';
import type { Project } from '../workspace/project.js';
import { PLAYGROUND_NAME } from '../workspace/records.js';
import { importsVerbatim } from '../workspace/tsconfig.js';
import type { Workspace } from '../workspace/workspace.js';

/**
 * A library's proof as a component. The playground is a temporary entry point that mounts probes in
 * the running app.
 */
export interface Probe {
  library: string;
  proof: Proof;
}

/**
 * The probes go among the sources, under a name that git does not ignore, so that tools which scan
 * for class names see them. The tsconfig goes next to the one that it extends, because TypeScript
 * derives its root folder from there.
 */
function playgroundLocation({ entry, options }: Project): { folder: string; tsConfig: string } {
  return {
    folder: posix.join(posix.dirname(entry.file), PLAYGROUND_NAME),
    tsConfig: posix.join(posix.dirname(options.tsConfig ?? ''), `${PLAYGROUND_NAME}.tsconfig.json`),
  };
}

export function isForBrowser({ proof }: Probe): boolean {
  return proof.modules.length + proof.expect.length > 0;
}

/** Identifies a probe by its code, so that a visit can run only some of a build's, with any claims. */
export function probeKey({
  modules,
  imports,
  uses,
  template,
  members,
  run,
  example,
}: Proof): string {
  const code = JSON.stringify([modules, imports, uses, template, members, run, example]);
  return createHash('sha1').update(code).digest('hex');
}

function probeSource(proof: Proof, index: number, folder: string): string {
  const whole = proof.modules.map((module, at): Imports => ({ [module]: [`* as module${at}`] }));
  const lines = [...whole, proof.imports, proof.uses]
    .flatMap(Object.entries<string[]>)
    .flatMap(([module, names]) =>
      names.map((name) => importLine(name, specifierIn(`${folder}/probe.ts`, module))),
    );
  return renderTemplate('playground/probe.ts.txt', {
    index: String(index),
    imports: [...new Set(lines)].join('\n'),
    modules: proof.modules.map((_, at) => `module${at}`).join(', '),
    used: Object.values(proof.imports).flat().map(localName).join(', '),
    template: templateLiteral(proof.template),
    members: proof.members,
    run: proof.run,
    example: proof.example ? `export { Example } from './example-probe-${index}';` : '',
  });
}

/** The reference's example, where it is not the probe itself. */
function exampleFile({ example }: Proof, index: number, folder: string): [string, string][] {
  if (!example) return [];
  const name = `example-probe-${index}.ts`;
  const place = { file: `${folder}/${name}`, selector: `fam-example-${index}`, name: 'Example' };
  return [[name, `// @ts-nocheck\n${componentSource(example, place)}`]];
}

/** A config's `files` replaces those that it would inherit, so they are listed again. */
function inheritedFiles(configFile: string): string[] | undefined {
  const config = readJson<{ files?: string[]; extends?: string | string[] }>(configFile);
  const from = (path: string): string => resolve(dirname(configFile), path);
  if (config?.files) return config.files.map(from);
  return [config?.extends ?? []]
    .flat()
    .filter((parent) => parent.startsWith('.'))
    .map((parent) => inheritedFiles(from(parent.replace(/(\.json)?$/, '.json'))))
    .findLast((files) => files !== undefined);
}

/** Writes the playground, and returns the build options that start the app through it. */
export function writePlayground(workspace: Workspace, probes: readonly Probe[]): JsonObject {
  const { root, project } = workspace;
  const { folder, tsConfig } = playgroundLocation(project);
  const main = posix.join(folder, 'main.ts');
  const realMain = `../${posix.basename(project.entry.file).replace(/\.ts$/, '')}`;
  const sources = {
    'main.ts': renderTemplate('playground/main.ts.txt', {
      main: JSON.stringify(realMain),
      probes: probes
        .map(({ proof }, at) => `['${probeKey(proof)}', () => import('./probe-${at}')]`)
        .join(', '),
    }),
    'mount.ts': renderTemplate('playground/mount.ts.txt'),
    ...Object.fromEntries(
      probes.map(({ proof }, at) => [`probe-${at}.ts`, probeSource(proof, at, folder)]),
    ),
    ...Object.fromEntries(probes.flatMap(({ proof }, at) => exampleFile(proof, at, folder))),
  };
  for (const path of [main, tsConfig]) pathToWrite(root, path);
  mkdirSync(join(root, folder), { recursive: true });
  const isVerbatim = importsVerbatim(workspace);
  for (const [name, text] of Object.entries(sources))
    writeFileSync(join(root, folder, name), isVerbatim ? markTypeImports(name, text) : text);

  const realConfig = join(root, project.options.tsConfig ?? 'tsconfig.json');
  const files = [...(inheritedFiles(realConfig) ?? []), join(root, main)];
  const config = {
    extends: `./${relativePath(dirname(realConfig), realConfig)}`,
    files: files.map((file) => relativePath(dirname(realConfig), file)),
  };
  writeFileSync(join(root, tsConfig), JSON.stringify(config, null, 2));
  return { [project.entry.option]: main, tsConfig };
}

export function playgroundPaths(project: Project): string[] {
  return Object.values(playgroundLocation(project));
}

export function removePlayground({ root, project }: Workspace): void {
  for (const path of playgroundPaths(project)) {
    removePath(join(root, path));
  }
}

/** Writes a source file for a proof. It is removed with the playground. */
export function plantFile({ root, project }: Workspace, text: string): string {
  const file = posix.join(playgroundLocation(project).folder, 'planted.ts');
  editWorkspaceFile(root, file, () => text);
  return file;
}
