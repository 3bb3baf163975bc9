import { existsSync, mkdtempSync, readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { create } from 'tar';
import { expect, inject, onTestFinished } from 'vitest';
import * as apps from '../../scripts/lib/apps.mjs';
import { npm } from '../../scripts/lib/commands.mjs';
import { git, read, snapshot, write } from './files.js';

/** Every supported Angular in the matrix; in the regular run, just these. */
export const majors = (...regular) => (inject('mode') === 'matrix' ? [20, 21, 22] : regular);

const scratch = (prefix) => mkdtempSync(join(inject('home'), prefix));

/** A real `ng new` app in a repository of its own, outside the checkout. */
export class App {
  constructor(major, template, node = apps.nodeFor(major)) {
    this.node = node;
    this.major = major;
    this.home = scratch('app ');
    this.root = join(this.home, 'shop');
    this.env = {
      ...apps.environmentFor(major, node),
      CHROME_BIN: inject('browser'),
      FAM_INTEGRATE_HOME: join(this.home, 'fam-home'),
    };
    apps.copyApp(template, this.root);
    // A whole catalog's worth of apps would fill a disk.
    if (!process.env.KEEP_TEST_APPS && inject('mode') === 'catalog')
      onTestFinished(() => rm(this.home, { recursive: true }));
  }

  static fresh(major, flags = [], nodeVersion) {
    const app = new App(
      major,
      apps.templateApp(major, flags),
      nodeVersion && apps.nodeFromRegistry(nodeVersion),
    );
    apps.commitFirst(app.root);
    return app;
  }

  /** With the packed tarball installed and committed. That install is done once for each Angular. */
  static withTool(major, flags = []) {
    const template = join(inject('home'), `with-tool-${major}${flags.join('')}`, 'shop');
    if (!existsSync(template)) {
      apps.copyApp(apps.templateApp(major, flags), template);
      const args = ['install', '-D', '--ignore-scripts', '--prefer-offline', inject('tarball')];
      npm(args, { cwd: template, env: apps.environmentFor(major) });
    }
    const app = new App(major, template);
    apps.commitFirst(app.root);
    return app;
  }

  get bin() {
    return join(this.root, 'node_modules/@fam/integrate/dist/src/cli/bin.js');
  }

  start(args, { env, ...options } = {}) {
    const settings = { cwd: this.root, all: true, reject: false, extendEnv: false, input: '' };
    return execa(this.node, args, { ...settings, env: { ...this.env, ...env }, ...options });
  }

  /** Runs `ng`, and reads the document that --report wrote. */
  async ng(args, options) {
    const reports = scratch('report-');
    const outcome = await this.start(
      [apps.ngScript(this.root), ...args, '--report', join(reports, 'r.json')],
      options,
    );
    const result = existsSync(join(reports, 'r.json'))
      ? JSON.parse(read(reports, 'r.json'))
      : undefined;
    return { ...outcome, result };
  }

  async fam(args, options) {
    const outcome = await this.start([this.bin, ...args, '--offline', '--json'], options);
    return { ...outcome, result: JSON.parse(outcome.stdout) };
  }

  /** Without the app's own tests, which take longer than the rest. Use `fam` to run them. */
  add(args, options) {
    return this.fam(['add', ...args, '--yes', '--no-tests'], options);
  }

  remove(args) {
    return this.fam(['remove', ...args, '--yes', '--no-tests']);
  }

  verify() {
    return this.fam(['verify']);
  }

  /** Runs the workspace's own tools, and throws where one fails. */
  async run(file, args, options) {
    return execa(file, args, {
      cwd: this.root,
      all: true,
      extendEnv: false,
      env: this.env,
      input: '',
      ...options,
    });
  }

  edit(path, from, to) {
    const text = this.read(path);
    expect(text).toMatch(from);
    this.write({ [path]: text.replace(from, to) });
  }

  editJson(path, change) {
    const value = JSON.parse(this.read(path));
    change(value);
    this.write({ [path]: value });
  }

  git(...args) {
    return git(this.root, ...args);
  }

  read(path) {
    return read(this.root, path);
  }

  write(files) {
    write(this.root, files);
  }

  commit(files = {}) {
    this.write(files);
    this.git('add', '--all');
    this.git('commit', '--quiet', '--message', 'own work');
  }

  subjects() {
    return this.git('log', '--reverse', '--format=%s').split('\n').slice(1);
  }

  /** All that a run which changes nothing must leave as it is. */
  state() {
    const modules = join(this.root, 'node_modules');
    const packages = readdirSync(modules)
      .flatMap((name) =>
        name.startsWith('@')
          ? [name, ...readdirSync(join(modules, name)).map((inner) => `${name}/${inner}`)]
          : name,
      )
      .map((name) => {
        const hasManifest = existsSync(join(modules, name, 'package.json'));
        return hasManifest
          ? `${name}@${JSON.parse(read(modules, `${name}/package.json`)).version}`
          : name;
      });
    return {
      files: snapshot(this.root),
      packages,
      head: this.git('rev-parse', 'HEAD'),
      status: this.git('status', '--porcelain'),
      staged: this.git('diff', '--cached'),
    };
  }
}

/** Packs a library. `ngAdd` is the body of its schematic's rule, with tree, options and context. */
export function library(name, { ngAdd, schema, manifest = {}, files = {} } = {}) {
  const home = scratch('library-');
  const entry = {
    description: name,
    factory: './ng-add.cjs',
    ...(schema && { schema: './schema.json' }),
  };
  const schematic = ngAdd && {
    'schematics/collection.json': { schematics: { 'ng-add': entry } },
    'schematics/schema.json': { $id: name, type: 'object', ...schema },
    'schematics/ng-add.cjs': `
      const fs = require('node:fs');
      exports.default = (options) => async (tree, context) => {
        const edit = (path, change) => tree.overwrite(path, change(tree.readText(path)));
        ${ngAdd}
      };`,
  };
  write(join(home, 'package'), {
    'package.json': {
      name,
      version: '1.0.0',
      ...(ngAdd && { schematics: './schematics/collection.json' }),
      ...manifest,
    },
    ...schematic,
    ...files,
  });
  const file = join(home, `${name}.tgz`);
  create({ file, cwd: home, gzip: true, sync: true }, ['package']);
  return file;
}

export const outcomes = (result) =>
  result.libraries.map(({ name, status, proof }) => `${name} ${status} ${proof}`);

export const named = (result, name) => result.libraries.find((entry) => entry.name === name);
