import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { commitFirst } from '../../scripts/lib/apps.mjs';
import { run } from '../../scripts/lib/commands.mjs';

export const SEEDED = { seed: 20261220, numRuns: 200 };

export function write(root, files) {
  for (const [path, content] of Object.entries(files)) {
    const isText = typeof content === 'string' || Buffer.isBuffer(content);
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.writeFileSync(join(root, path), isText ? content : `${JSON.stringify(content, null, 2)}\n`);
  }
  return root;
}

export const read = (root, path) => fs.readFileSync(join(root, path), 'utf8');
export const git = (root, ...args) => run('git', args, { cwd: root }).trimEnd();

/** A folder for one test, with a space and an accent in its path. */
export function folder(files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'fam tést-')));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  return write(root, files);
}

/** Every folder, link and file with its mode and content, outside git's and the tools' own. */
export function snapshot(root, below = '') {
  const entries = fs.readdirSync(join(root, below), { withFileTypes: true });
  return entries
    .filter(({ name }) => !['.git', 'node_modules', '.angular'].includes(name))
    .flatMap((entry) => {
      const [path, file] = [join(below, entry.name), join(root, below, entry.name)];
      if (entry.isDirectory()) return [`${path}/`, ...snapshot(root, path)];
      if (entry.isSymbolicLink()) return [`${path} -> ${fs.readlinkSync(file)}`];
      const hash = createHash('sha1').update(fs.readFileSync(file)).digest('hex');
      return [`${path} ${fs.statSync(file).mode} ${hash}`];
    });
}

export const application = (options = {}, root = '') => ({
  projectType: 'application',
  root,
  sourceRoot: root ? `${root}/src` : 'src',
  architect: {
    build: {
      builder: '@angular/build:application',
      options: { tsConfig: 'tsconfig.app.json', styles: ['src/styles.css'], ...options },
      configurations: { production: {} },
    },
  },
});

/** The files of a workspace, for all that stops short of a build. */
export function bareWorkspace(files = {}, installed = {}) {
  const packages = { '@angular/core': '21.2.0', ...installed };
  const manifests = Object.entries(packages).map(([name, given]) => ({
    name,
    ...(typeof given === 'string' ? { version: given } : given),
  }));
  const root = folder({
    '.gitignore': 'node_modules\n',
    'angular.json': { version: 1, projects: { shop: application() } },
    'package.json': {
      name: 'shop',
      dependencies: Object.fromEntries(manifests.map(({ name, version }) => [name, version])),
    },
    'src/styles.css': '',
    ...Object.fromEntries(manifests.map((own) => [`node_modules/${own.name}/package.json`, own])),
    ...files,
  });
  commitFirst(root);
  return root;
}

/** A loopback server for one test. `hits` lists what it was asked for. */
export async function serve(handler) {
  const hits = [];
  const server = createServer((request, response) => {
    hits.push(request.url);
    handler(request, response);
  });
  server.on('connect', (request, socket) => {
    hits.push(request.url);
    socket.end('HTTP/1.1 502 Bad Gateway\r\n\r\n');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, hits };
}
