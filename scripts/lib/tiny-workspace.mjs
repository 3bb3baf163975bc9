// A workspace for tests of git, the transaction and the commit. Git, npm, Architect and the schematics
// engine are real. A builder of a few lines replaces the Angular compiler, and logs what it read.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { create } from 'tar';
import { commitFirst } from './apps.mjs';
import { CHECKOUT } from './commands.mjs';

export const CONFIG = 'src/app/app.config.ts';
/** The build fails if a source file contains this. */
export const BREAKS_BUILD = 'notDefinedAnywhere';

/** The source of a function that appends to `log` the last commit, and the blob id of each file. */
export const recorderSource = (log) => `
const fs = require('node:fs');
const { createHash } = require('node:crypto');
function record() {
  const sources = fs.readdirSync('src', { recursive: true }).map((name) => 'src/' + name);
  const texts = {};
  const blobs = {};
  for (const path of [...sources, 'angular.json', 'package.json', 'package-lock.json']) {
    try {
      const bytes = fs.readFileSync(path);
      texts[path] = String(bytes);
      blobs[path] = createHash('sha1').update('blob ' + bytes.length + '\\0').update(bytes).digest('hex');
    } catch {}
  }
  const git = ${JSON.stringify(join(dirname(log), 'shop', '.git'))};
  const branch = fs.readFileSync(git + '/HEAD', 'utf8').slice(5).trim();
  const head = fs.readFileSync(git + '/' + branch, 'utf8').trim();
  fs.appendFileSync(${JSON.stringify(log)}, JSON.stringify({ head, blobs }) + '\\n');
  return texts;
}`;

const builderSource = (log) => `${recorderSource(log)}
exports.default = require('@angular-devkit/architect').createBuilder(async ({ outputPath }) => {
  const texts = record();
  await new Promise((resolve) => setTimeout(resolve, 100));
  const all = Object.values(texts).join();
  const missing = [...all.matchAll(/needs (src\\S+)/g)].find(([, path]) => !(path in texts));
  if (missing || all.includes('${BREAKS_BUILD}'))
    return { success: false, error: 'TS2304: ' + (missing?.[1] ?? '${BREAKS_BUILD}') + ' is not found.' };
  fs.mkdirSync(outputPath, { recursive: true });
  fs.writeFileSync(outputPath + '/index.html', texts['src/index.html']);
  return { success: true };
});`;

/** The page has the marks of a started Angular app, and mounts an empty element for each probe. */
const PAGE = `<!doctype html><title>shop</title><link rel="icon" href="data:,">
<app-root ng-version="20"><h1>Shop</h1></app-root>
<script>
  document.querySelector('app-root').__ngContext__ = 0;
  globalThis.famPlayground = {
    mount: async () => document.body.appendChild(document.createElement('div')),
    runAlone: async () => undefined,
  };
</script>
`;

export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    const text = typeof content === 'string' ? content : `${JSON.stringify(content, null, 2)}\n`;
    fs.writeFileSync(join(root, path), text);
  }
}

export const buildLog = (home) => join(home, 'builds.jsonl');

/** Makes `shop` in the empty folder `home`, and returns it. Its tools are installed above it, where npm leaves them alone. */
export function tinyWorkspace(home, files = {}) {
  const root = join(home, 'shop');
  writeFiles(join(home, 'node_modules'), {
    '@angular/cli/package.json': { name: '@angular/cli', version: '20.3.0' },
    '@angular/core/package.json': { name: '@angular/core', version: '20.3.0' },
    'tiny-builder/package.json': { name: 'tiny-builder', builders: './builders.json' },
    'tiny-builder/builders.json': {
      builders: {
        build: { implementation: './build.cjs', schema: './schema.json', description: 'A step.' },
      },
    },
    'tiny-builder/schema.json': { type: 'object', additionalProperties: true },
    'tiny-builder/build.cjs': builderSource(buildLog(home)),
  });
  const devkit = join('node_modules', '@angular-devkit');
  fs.symlinkSync(join(CHECKOUT, devkit), join(home, devkit), 'junction');
  const build = {
    builder: 'tiny-builder:build',
    options: { browser: 'src/main.ts', styles: ['src/styles.css'] },
    configurations: { production: {} },
  };
  writeFiles(root, {
    '.gitignore': 'node_modules\n.env\n',
    '.npmrc': 'update-notifier=false\n',
    'README.md': '# shop\n',
    'angular.json': {
      version: 1,
      projects: {
        shop: { projectType: 'application', root: '', sourceRoot: 'src', architect: { build } },
      },
    },
    'package.json': { name: 'shop', private: true },
    'package-lock.json': {
      name: 'shop',
      lockfileVersion: 3,
      requires: true,
      packages: { '': { name: 'shop' } },
    },
    'src/index.html': PAGE,
    'src/styles.css': 'body {\n  margin: 0;\n}\n',
    'src/main.ts':
      "import { appConfig } from './app/app.config';\n\nbootstrapApplication(App, appConfig);\n",
    'src/app/app.ts': 'export class App {}\n',
    [CONFIG]: 'export const appConfig: ApplicationConfig = {\n  providers: [],\n};\n',
    ...files,
  });
  commitFirst(root);
  return root;
}

/** Packs acme-kit into `home`. Returns its tarball, and a recipe file with these steps. */
export function acmeKit(home, steps, schematic = '') {
  writeFiles(home, {
    'package/package.json': {
      name: 'acme-kit',
      version: '1.0.0',
      type: 'module',
      main: 'index.js',
      types: 'index.d.ts',
      schematics: './collection.json',
    },
    'package/index.js': 'export function provideAcme() {\n  return [];\n}\n',
    'package/index.d.ts': 'export declare function provideAcme(): never[];\n',
    'package/collection.json': {
      schematics: { 'ng-add': { description: 'A step.', factory: './add.cjs' } },
    },
    'package/add.cjs': `exports.default = () => async (tree) => { ${schematic} };`,
    'recipe.json': { package: 'acme-kit', steps },
  });
  const tarball = join(home, 'acme-kit.tgz');
  create({ file: tarball, cwd: home, gzip: true, sync: true }, ['package']);
  return { tarball, recipe: join(home, 'recipe.json') };
}

export const PROVIDER = {
  kind: 'provider',
  code: 'provideAcme()',
  imports: { 'acme-kit': ['provideAcme'] },
};
