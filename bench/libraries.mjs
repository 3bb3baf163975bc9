// Adds each library of library-pages.mjs to a fresh app of its own, then builds a user's first page
// with ng alone and tries it in a browser. Arguments choose libraries by name.
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { execa } from 'execa';
import { chromium } from 'playwright-core';
import { loopbackOnly } from '../dist/src/verify/offline.js';
import { serveBuild } from '../dist/src/verify/serve.js';
import * as apps from '../scripts/lib/apps.mjs';
import { browserPath } from '../scripts/lib/browser.mjs';
import { CHECKOUT, npm, TEST_APPS_FOLDER } from '../scripts/lib/commands.mjs';
import { KINDS } from './library-pages.mjs';

const MAJOR = 22;
const CHECK_MS = 15_000;
const BIN = join(CHECKOUT, 'dist/src/cli/bin.js');
// The page is loaded lazily, as a route would be, so that it does not count against the initial budget.
const ROOT_COMPONENT = `import { Component } from '@angular/core';
import { Page } from './page';
@Component({ selector: 'app-root', imports: [Page], template: '@defer (on immediate) { <app-page /> }' })
export class App {}
`;
const executablePath = await browserPath();

function pageSource({ head = '', imports = '', providers = '', members = '', ...page }) {
  return `import { Component, CUSTOM_ELEMENTS_SCHEMA, inject, signal } from '@angular/core';
import { FormsModule } from '@angular/forms';
${head}
@Component({
  selector: 'app-page',
  imports: [FormsModule, ${imports}],
  providers: [${providers}],
  schemas: [${page.isCustomElement ? 'CUSTOM_ELEMENTS_SCHEMA' : ''}],
  template: \`${page.template}\`,
})
export class Page { ${members} }
`;
}

/** A schematic may contact its vendor, so every host but the registry goes to a proxy that refuses. */
async function registryOnly() {
  const proxy = createServer((_, response) => response.writeHead(502).end()).unref();
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${proxy.address().port}`;
  const registry = new URL(npm(['config', 'get', 'registry']).trim()).hostname;
  const env = { HTTPS_PROXY: url, HTTP_PROXY: url, NO_PROXY: `${registry},127.0.0.1,localhost` };
  const lowerCase = Object.entries(env).map(([name, value]) => [name.toLowerCase(), value]);
  return { ...env, ...Object.fromEntries(lowerCase) };
}

/** Returns what went wrong, if anything. */
async function faultInBrowser(outputPath, check) {
  const site = await serveBuild(outputPath, 'index.html');
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage();
    const errors = [];
    page.setDefaultTimeout(CHECK_MS);
    page.on('pageerror', ({ message }) => errors.push(message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await page.context().route(
      ({ origin }) => origin !== new URL(site.url).origin,
      (route) => route.fulfill({ status: 204 }),
    );
    await page.goto(site.url, { waitUntil: 'commit' });
    await check(page).catch(({ message }) => errors.push(message));
    return errors[0]?.split('\n')[0];
  } finally {
    await browser.close();
    await site.close();
  }
}

async function tryLibrary(name, page, home, network) {
  const root = join(home, 'shop');
  apps.copyApp(apps.templateApp(MAJOR), root);
  apps.commitFirst(root);
  const base = { ...apps.environmentFor(MAJOR), CHROME_BIN: executablePath };
  const node = (args, env) =>
    execa(apps.nodeFor(MAJOR), args, {
      cwd: root,
      all: true,
      reject: false,
      extendEnv: false,
      input: '',
      env: { ...base, FAM_INTEGRATE_HOME: join(home, 'cache'), ...env },
    });

  const flags = ['--yes', '--offline', '--no-tests', '--json'];
  const { stdout } = await node([BIN, 'add', name, ...flags], network);
  writeFileSync(join(home, 'result.json'), stdout);
  const result = JSON.parse(stdout);
  const {
    status = 'refused',
    proof = 'none',
    manualActions,
    error = result.error,
  } = result.libraries.find((own) => own.name === name) ?? {};
  if (status !== 'integrated') return { proof, fault: `${status}: ${error?.message}` };

  const files = { 'src/app/app.ts': ROOT_COMPONENT, 'src/app/page.ts': pageSource(page) };
  for (const [file, text] of Object.entries({ ...files, ...page.files }))
    writeFileSync(join(root, file), text);
  const { exitCode, all } = await node([apps.ngScript(root), 'build'], loopbackOnly());
  if (exitCode !== 0)
    return { proof, fault: `does not build: ${all.slice(Math.max(0, all.indexOf('[ERROR]')))}` };
  const isAsked = manualActions.some(({ what }) => what.includes(page.settings));
  const fault = await faultInBrowser(join(root, 'dist/shop'), page.check);
  return {
    proof,
    fault: fault ?? (page.settings && !isAsked ? `no action names ${page.settings}` : undefined),
  };
}

const words = process.argv.slice(2);
const chosen = Object.entries(KINDS)
  .flatMap(([kind, pages]) => Object.entries(pages).map(([name, page]) => ({ kind, name, page })))
  .filter(({ name }) => words.length === 0 || words.includes(name));
if (chosen.length === 0) throw new Error('Name a library of bench/library-pages.mjs.');

const network = await registryOnly();
const outcomes = [];
for (const { kind, name, page } of chosen) {
  const home = mkdtempSync(join(TEST_APPS_FOLDER, 'libraries-'));
  try {
    const { proof, fault } = await tryLibrary(name, page, home, network);
    outcomes.push({ isUsable: fault === undefined, isClaimed: proof === 'works' });
    const verdict = fault?.replace(/\s+/g, ' ').slice(0, 300) ?? 'usable';
    console.log(`${name} (${kind}), proof ${proof}: ${verdict}`);
  } finally {
    if (process.env.KEEP_TEST_APPS) console.log(`  kept in ${home}`);
    else rmSync(home, { recursive: true, force: true });
  }
}
const count = (holds) => outcomes.filter(holds).length;
const wrongClaims = count(({ isUsable, isClaimed }) => isClaimed && !isUsable);
console.log(
  `${count(({ isUsable }) => isUsable)} of ${outcomes.length} are usable. ${count(({ isClaimed }) => isClaimed)} were said to work, ${wrongClaims} of them wrongly.`,
);
process.exitCode = wrongClaims > 0 ? 1 : 0;
