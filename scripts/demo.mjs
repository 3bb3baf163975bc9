import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  commitFirst,
  copyApp,
  environmentFor,
  ngScript,
  nodeFor,
  packInto,
  templateApp,
} from './lib/apps.mjs';
import { browserPath } from './lib/browser.mjs';
import { run, TEST_APPS_FOLDER } from './lib/commands.mjs';

// The newest Angular that runs on every Node that we support.
const MAJOR = 21;

console.log(`Creating a sample Angular ${MAJOR} app (a minute or two the first time)…`);
mkdirSync(TEST_APPS_FOLDER, { recursive: true });
const home = mkdtempSync(join(TEST_APPS_FOLDER, 'sample-'));
const app = join(home, 'shop');
copyApp(templateApp(MAJOR), app);
commitFirst(app);

const report = join(home, 'result.json');
const args = ['add', packInto(home), 'tailwind', 'material', '--skip-confirmation', '--offline'];
console.log(`\n$ cd ${app}\n$ ng ${args.join(' ')}\n`);
const env = { ...environmentFor(MAJOR), CHROME_BIN: await browserPath() };
const { status } = spawnSync(nodeFor(MAJOR), [ngScript(app), ...args, '--report', report], {
  cwd: app,
  env,
  stdio: 'inherit',
});
if (status !== 0) process.exit(status ?? 1);

console.log('\nCommits:\n');
console.log(
  run('git', ['log', '--reverse', '--stat=80', '--format=%h %s', 'HEAD~3..'], { cwd: app }),
);
const { libraries, screenshot } = JSON.parse(readFileSync(report, 'utf8'));
console.log('Screenshots:\n');
for (const shot of [...libraries, { name: 'finished app', screenshot }]) {
  console.log(`  ${shot.name.padEnd(13)}${join(app, shot.screenshot)}`);
}
