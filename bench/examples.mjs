// Pastes the first example of each catalog library's offline reference, unchanged, into a new component,
// builds it with ng alone, and tries it in a browser. Arguments choose apps or libraries by name.
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { Lexer } from 'marked';
import { chromium } from 'playwright-core';
import { CATALOG } from '../dist/src/recipes/catalog/index.js';
import { serveBuild } from '../dist/src/verify/serve.js';
import * as apps from '../scripts/lib/apps.mjs';
import { browserPath } from '../scripts/lib/browser.mjs';
import { CHECKOUT, TEST_APPS_FOLDER } from '../scripts/lib/commands.mjs';
import { APPS, EXPECTED_ERRORS, SETTINGS } from './example-checks.mjs';

const MAJOR = 22;
const ALLOWED_MISSES = 3;
const CHECK_MS = 20_000;
const BIN = join(CHECKOUT, 'dist/src/cli/bin.js');
const executablePath = await browserPath();

function newApp(home) {
  const root = join(home, 'shop');
  apps.copyApp(apps.templateApp(MAJOR), root);
  writeFileSync(
    join(root, 'src/app/app.html'),
    '<h1>{{ title() }}</h1>\n<main><router-outlet /></main>\n',
  );
  // Several libraries together are over a new app's budget.
  const config = JSON.parse(readFileSync(join(root, 'angular.json'), 'utf8'));
  delete config.projects.shop.architect.build.configurations.production.budgets;
  writeFileSync(join(root, 'angular.json'), `${JSON.stringify(config, null, 2)}\n`);
  apps.commitFirst(root);
  const env = {
    ...apps.environmentFor(MAJOR),
    CHROME_BIN: executablePath,
    FAM_INTEGRATE_HOME: join(home, 'cache'),
  };
  const node = (args, more = {}) =>
    execa(apps.nodeFor(MAJOR), args, {
      cwd: root,
      all: true,
      reject: false,
      extendEnv: false,
      input: '',
      env: { ...env, ...more },
    });
  return { root, node };
}

/** Writes a page for each library that has an example. Returns their class names. */
async function pasteExamples({ root, node }, names, verdicts) {
  const settings = names.flatMap((name) =>
    SETTINGS[name] ? ['--set', `${name}.${SETTINGS[name]}`] : [],
  );
  const { stdout } = await node([
    BIN,
    'add',
    ...names,
    ...settings,
    '--yes',
    '--offline',
    '--no-tests',
    '--json',
  ]);
  const result = JSON.parse(stdout);
  const pages = new Map();
  for (const name of names) {
    const { reference, error = result.error } =
      result.libraries.find((own) => own.name === name) ?? {};
    const tokens = reference ? new Lexer().lex(readFileSync(join(root, reference), 'utf8')) : [];
    const code = tokens.find(({ type }) => type === 'code')?.text ?? '';
    const [, component] = /@Component\([^]*export class (\w+)/.exec(code) ?? [];
    if (component) {
      writeFileSync(join(root, `src/app/${name}-page.ts`), code);
      pages.set(name, component);
    } else {
      verdicts.set(
        name,
        reference ? 'its first code block is no component' : `not added: ${error?.message}`,
      );
    }
  }
  return pages;
}

/** Builds until only the pages that compile are left. */
async function build({ root, node }, pages, verdicts) {
  while (pages.size > 0) {
    const routes = [...pages].map(
      ([name, component]) =>
        `{ path: '${name}', loadComponent: () => import('./${name}-page').then((m) => m.${component}) }`,
    );
    writeFileSync(
      join(root, 'src/app/app.routes.ts'),
      `export const routes = [${routes.join(', ')}];\n`,
    );
    const { exitCode, all } = await node([apps.ngScript(root), 'build']);
    if (exitCode === 0) return;
    const errorOf = (name) =>
      all
        .split('[ERROR]')
        .slice(1)
        .find((text) => text.includes(`/${name}-page.ts`));
    const blamed = [...pages.keys()].filter(errorOf);
    for (const name of blamed.length > 0 ? blamed : [...pages.keys()]) {
      verdicts.set(name, `does not build: ${(errorOf(name) ?? all).trim().slice(0, 300)}`);
      pages.delete(name);
      rmSync(join(root, `src/app/${name}-page.ts`));
    }
  }
}

async function startServer({ node }) {
  const listener = createServer();
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  const server = node(['dist/shop/server/server.mjs'], {
    PORT: String(port),
    GEMINI_API_KEY: '',
    GOOGLE_API_KEY: '',
  });
  const url = `http://localhost:${port}/`;
  for (let tries = 0; tries < 150 && !(await fetch(url).catch(() => false)); tries++)
    await sleep(200);
  return { url, close: () => server.kill() };
}

async function tryPage(browser, url, name, check) {
  const context = await browser.newContext({ serviceWorkers: name === 'pwa' ? 'allow' : 'block' });
  await context.route(
    ({ origin }) => origin !== new URL(url).origin,
    (route) =>
      route.request().isNavigationRequest()
        ? route.fulfill({ status: 204 })
        : route.abort('blockedbyclient'),
  );
  const page = await context.newPage();
  const errors = [];
  page.setDefaultTimeout(CHECK_MS);
  page.on('pageerror', ({ message }) => errors.push(message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  await page.goto(url + name);
  const fault = await check(page).then(
    () => undefined,
    ({ message }) => message.split('\n')[0],
  );
  await context.close();
  return errors.find((error) => !EXPECTED_ERRORS[name]?.test(error)) ?? fault ?? 'works';
}

async function tryApp(checks, names, verdicts) {
  mkdirSync(TEST_APPS_FOLDER, { recursive: true });
  const home = mkdtempSync(join(TEST_APPS_FOLDER, 'examples-'));
  const closers = [
    () => process.env.KEEP_TEST_APPS || rmSync(home, { recursive: true, force: true }),
  ];
  try {
    const app = newApp(home);
    const pages = await pasteExamples(app, names, verdicts);
    await build(app, pages, verdicts);
    if (pages.size === 0) return;
    const isServed = names.includes('ssr') || names.includes('genkit');
    const site = await (isServed
      ? startServer(app)
      : serveBuild(join(app.root, 'dist/shop'), 'index.html'));
    closers.unshift(site.close);
    const browser = await chromium.launch({ executablePath });
    closers.unshift(() => browser.close());
    for (const name of pages.keys())
      verdicts.set(name, await tryPage(browser, site.url, name, checks[name]));
  } finally {
    for (const close of closers) await close();
  }
}

const unchecked = CATALOG.filter(({ name }) => !Object.values(APPS).some((checks) => checks[name]));
if (unchecked.length > 0)
  throw new Error(`example-checks.mjs lacks ${unchecked.map(({ name }) => name)}.`);

const words = process.argv.slice(2);
const verdicts = new Map();
for (const [app, checks] of Object.entries(APPS)) {
  const names = Object.keys(checks).filter(
    (name) => words.length === 0 || words.includes(app) || words.includes(name),
  );
  if (names.length > 0) await tryApp(checks, names, verdicts);
  for (const name of names) console.log(`${name}: ${verdicts.get(name)}`);
}
if (verdicts.size === 0)
  throw new Error(`Name a catalog library, or one of: ${Object.keys(APPS).join(', ')}.`);
const working = [...verdicts.values()].filter((verdict) => verdict === 'works').length;
console.log(`${working} of ${verdicts.size} examples build and show that their library works.`);
process.exitCode = verdicts.size - working > (words.length === 0 ? ALLOWED_MISSES : 0) ? 1 : 0;
