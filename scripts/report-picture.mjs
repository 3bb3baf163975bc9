// Remakes the README's picture: adds two libraries to a sample app, and takes a screenshot of the report.
// Usage: node scripts/report-picture.mjs [FOLDER], where FOLDER is a fresh `ng new` app to copy, without git.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from '../dist/src/system/browser.js';
import { commitFirst, copyApp, environmentFor, nodeFor, templateApp } from './lib/apps.mjs';
import { browserPath } from './lib/browser.mjs';
import { CHECKOUT, run, TEST_APPS_FOLDER } from './lib/commands.mjs';
import { addPages, ordinaryPage } from './lib/grown-app.mjs';

const MAJOR = 22;
const PICTURE = join(CHECKOUT, 'docs/report.png');
const WIDTH = 960;
// The report shows the start page, so that must be one with content.
const ROUTES = `export const routes = [{ path: '', loadChildren: () => import('./pages/routes') }];\n`;

/** Returns the path of the run's report. */
function addLibraries(home, browser) {
  const app = join(home, 'shop');
  copyApp(process.argv[2] ?? templateApp(MAJOR), app);
  addPages(app, { '': ordinaryPage('orders'), returns: ordinaryPage('returns') });
  writeFileSync(join(app, 'src/app/app.routes.ts'), ROUTES);
  commitFirst(app);
  const result = join(home, 'result.json');
  const args = [
    'add',
    'tailwind',
    'material',
    '--yes',
    '--offline',
    '--no-tests',
    '--report',
    result,
  ];
  run(nodeFor(MAJOR), [join(CHECKOUT, 'dist/src/cli/bin.js'), ...args], {
    cwd: app,
    env: { ...environmentFor(MAJOR), CHROME_BIN: browser, FAM_INTEGRATE_HOME: join(home, 'cache') },
    stdio: 'inherit',
  });
  return join(app, JSON.parse(readFileSync(result, 'utf8')).report);
}

/** The picture ends with the app before and after. The libraries' own sections follow below it. */
async function takePicture(report, executable) {
  const browser = await launchBrowser(executable);
  try {
    const page = await browser.newPage({ viewport: { width: WIDTH, height: 800 } });
    await page.goto(pathToFileURL(report).href);
    const { y, height } = await page.locator('.chapter').first().boundingBox();
    const clip = { x: 0, y: 0, width: WIDTH, height: y + height + 24 };
    await page.screenshot({ path: PICTURE, fullPage: true, clip });
  } finally {
    await browser.close();
  }
}

mkdirSync(TEST_APPS_FOLDER, { recursive: true });
const home = mkdtempSync(join(TEST_APPS_FOLDER, 'picture-'));
try {
  const browser = await browserPath();
  await takePicture(addLibraries(home, browser), browser);
} finally {
  if (!process.env.KEEP_TEST_APPS) rmSync(home, { recursive: true, force: true });
}
