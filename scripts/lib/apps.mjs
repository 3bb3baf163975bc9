import * as fs from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import semver from 'semver';
import { installTool, npm, run, userEnvironment, TEST_APPS_FOLDER } from './commands.mjs';

// The versions are exact, because a registry may have a new patch of one Angular package before the
// others.
const ANGULAR = {
  19: { cli: '19.2.27', core: '19.2.25', node: '^20.19 || >=22.12' },
  20: { cli: '20.3.43', core: '20.3.36', node: '^20.19 || >=22.12' },
  21: { cli: '21.2.32', core: '21.2.28', node: '^20.19 || >=22.12' },
  22: { cli: '22.3.0', core: '22.3.4', node: '^22.22.3 || ^24.15 || >=26' },
};
const FALLBACK_NODE = '24.21.0';
const APP_NAME = 'shop';

const nodes = new Map();

export function nodeFromRegistry(version) {
  const { platform, arch } = process;
  const prefix = platform === 'darwin' && arch === 'arm64' ? 'node-bin' : 'node';
  const name = `${prefix}-${platform.replace('win32', 'win')}-${arch}`;
  if (!nodes.has(version))
    nodes.set(
      version,
      join(installTool(name, version), 'bin', platform === 'win32' ? 'node.exe' : 'node'),
    );
  return nodes.get(version);
}

/** This Node where that Angular accepts it, else one from the registry. */
export function nodeFor(major) {
  return semver.satisfies(process.version, ANGULAR[major].node)
    ? process.execPath
    : nodeFromRegistry(FALLBACK_NODE);
}

export function environmentFor(major, node = nodeFor(major)) {
  const { Path, PATH = Path, ...rest } = userEnvironment();
  return { ...rest, PATH: [dirname(node), PATH].join(delimiter) };
}

/**
 * Creates a folder once. It is built under another name first, so that an aborted attempt is never
 * used.
 */
function once(folder, make) {
  if (fs.existsSync(folder)) return folder;
  const draft = `${folder}.draft`;
  fs.rmSync(draft, { recursive: true, force: true });
  fs.mkdirSync(dirname(draft), { recursive: true });
  make(draft);
  fs.renameSync(draft, folder);
  return folder;
}

function ngNew(major, folder, flags) {
  const cli = join(installTool('@angular/cli', ANGULAR[major].cli), 'bin', 'ng.js');
  const parent = fs.mkdtempSync(join(TEST_APPS_FOLDER, 'new-'));
  const args = [cli, 'new', APP_NAME, '--defaults', '--skip-install', '--skip-git'];
  run(nodeFor(major), [...args, '--package-manager=npm', ...flags], {
    cwd: parent,
    env: environmentFor(major),
  });
  fs.renameSync(join(parent, APP_NAME), folder);
  fs.rmdirSync(parent);

  const file = join(folder, 'package.json');
  const manifest = JSON.parse(fs.readFileSync(file, 'utf8'));
  for (const section of [manifest.dependencies, manifest.devDependencies]) {
    for (const name of Object.keys(section).filter((key) => key.startsWith('@angular'))) {
      section[name] =
        ANGULAR[major][/\/(cli|build|build-angular|ssr)$/.test(name) ? 'cli' : 'core'];
    }
  }
  fs.writeFileSync(file, `${JSON.stringify(manifest, null, 2)}\n`);
}

/**
 * Hard-links packages, which are replaced but never edited. npm's own dotfiles are edited, so they
 * are copied.
 */
function copyModules(from, to) {
  fs.mkdirSync(to);
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) copyModules(source, target);
    else if (entry.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source), target);
    else if (entry.name.startsWith('.')) fs.copyFileSync(source, target);
    else fs.linkSync(source, target);
  }
}

function install(major, folder) {
  npm(['install', '--ignore-scripts', '--no-audit', '--no-fund'], {
    cwd: folder,
    env: environmentFor(major),
  });
}

/** An installed `ng new` app, made once for each Angular and each set of `ng new` flags. */
export function templateApp(major, flags = []) {
  const name = ['ng', ANGULAR[major].cli, ANGULAR[major].core, ...flags]
    .join('_')
    .replace(/[^\w.]+/g, '-');
  return once(join(TEST_APPS_FOLDER, 'templates', name), (folder) => {
    ngNew(major, folder, flags);
    if (flags.length > 0) {
      const plain = templateApp(major);
      copyModules(join(plain, 'node_modules'), join(folder, 'node_modules'));
      fs.copyFileSync(join(plain, 'package-lock.json'), join(folder, 'package-lock.json'));
    }
    install(major, folder);
  });
}

export function copyApp(template, folder) {
  const modules = join(template, 'node_modules');
  fs.cpSync(template, folder, { recursive: true, filter: (path) => path !== modules });
  copyModules(modules, join(folder, 'node_modules'));
}

/** Makes the folder a repository with one commit, whatever this machine's git settings are. */
export function commitFirst(folder) {
  const git = (...args) => run('git', args, { cwd: folder });
  git('init', '--quiet');
  git('config', 'user.name', 'Sample app');
  git('config', 'user.email', 'sample@example.invalid');
  git('config', 'commit.gpgsign', 'false');
  git('config', 'core.autocrlf', 'false');
  git('config', 'core.hooksPath', '.git/hooks');
  git('add', '--all');
  git('commit', '--quiet', '--message', 'initial commit');
}

/** Packs what is built into a folder, and returns the tarball's path. */
export function packInto(folder) {
  fs.mkdirSync(folder, { recursive: true });
  npm(['pack', '--ignore-scripts', '--pack-destination', folder]);
  return join(
    folder,
    fs.readdirSync(folder).find((name) => name.startsWith('fam-integrate-')),
  );
}

export function ngScript(folder) {
  return join(folder, 'node_modules', '@angular', 'cli', 'bin', 'ng.js');
}
