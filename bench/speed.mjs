// Adds the same libraries to the same app by hand and with fam-integrate, in turn.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  commitFirst,
  copyApp,
  environmentFor,
  ngScript,
  nodeFor,
  packInto,
  templateApp,
} from '../scripts/lib/apps.mjs';
import { browserPath } from '../scripts/lib/browser.mjs';
import { npm, run, TEST_APPS_FOLDER } from '../scripts/lib/commands.mjs';
import { addPages, ordinaryPage } from '../scripts/lib/grown-app.mjs';

const MAJOR = 22;
const LIBRARIES = [
  'tailwindcss',
  '@ngrx/store',
  '@ng-bootstrap/ng-bootstrap',
  'ng2-charts',
  '@angular/pwa',
];
const ROUNDS = Number(process.argv[2] ?? 3);
const STAGES = ['install', 'configure', 'build', 'prove', 'compare', 'commit'];

mkdirSync(TEST_APPS_FOLDER, { recursive: true });
const home = mkdtempSync(join(TEST_APPS_FOLDER, 'bench-'));
const node = nodeFor(MAJOR);
const env = {
  ...environmentFor(MAJOR),
  CHROME_BIN: await browserPath(),
  FAM_INTEGRATE_HOME: join(home, 'fam-home'),
};

const template = join(home, 'template');
copyApp(templateApp(MAJOR), template);
npm(['install', '-D', '--ignore-scripts', '--prefer-offline', packInto(home)], {
  cwd: template,
  env,
});
const bin = join('node_modules', '@fam', 'integrate', 'dist', 'src', 'cli', 'bin.js');

const peakFile = join(home, 'peak');
writeFileSync(
  join(home, 'peak.mjs'),
  `import { writeFileSync } from 'node:fs';
process.on('exit', () => writeFileSync(${JSON.stringify(peakFile)}, String(process.resourceUsage().maxRSS)));`,
);

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
const seconds = (milliseconds) => Number((milliseconds / 1000).toFixed(1));

function timed(action) {
  const start = performance.now();
  const value = action();
  return { value, milliseconds: performance.now() - start };
}

/** Only the action is timed. Each gets a copy of its own, with no build cache. */
function inFreshApp(action, prepare) {
  const cwd = join(home, 'shop');
  copyApp(template, cwd);
  prepare?.(cwd);
  commitFirst(cwd);
  const outcome = timed(() =>
    action((file, args) => run(file, args, { cwd, env, maxBuffer: Infinity })),
  );
  rmSync(cwd, { recursive: true });
  return outcome;
}

function byHand() {
  return inFreshApp((call) => {
    for (const library of LIBRARIES) {
      call(node, [ngScript('.'), 'add', library, '--skip-confirmation']);
      call(node, [ngScript('.'), 'build']);
      call('git', ['add', '--all']);
      call('git', ['commit', '--quiet', '--allow-empty', '--message', `add ${library}`]);
    }
  }).milliseconds;
}

/** By hand runs no unit tests, so neither does this. */
function withUs(libraries, prepare) {
  const args = [
    '--import',
    pathToFileURL(join(home, 'peak.mjs')).href,
    bin,
    'add',
    ...libraries,
    '--yes',
    '--no-tests',
    '--offline',
    '--json',
  ];
  const { value, milliseconds } = inFreshApp((call) => JSON.parse(call(node, args)), prepare);
  return {
    ...value,
    milliseconds,
    megabytes: Math.round(Number(readFileSync(peakFile, 'utf8')) / 1024),
  };
}

function compare() {
  console.log('Warming the package cache…');
  withUs(LIBRARIES);
  byHand();
  const rounds = Array.from({ length: ROUNDS }, (_, round) => {
    const [hand, ours] = [byHand(), withUs(LIBRARIES)];
    if (ours.libraries.some(({ proof }) => proof !== 'works'))
      throw new Error('A library was not proved.');
    console.log(
      `Round ${round + 1}: by hand ${seconds(hand)} s, fam-integrate ${seconds(ours.milliseconds)} s`,
    );
    return { ratio: ours.milliseconds / hand, ours };
  });
  const middle = (read) => seconds(median(rounds.map(({ ours }) => read(ours))));
  console.log(`\nMedian ratio: ${median(rounds.map(({ ratio }) => ratio)).toFixed(2)}`);
  console.log(
    ['plan', 'baseline', 'targets', 'final']
      .map((stage) => `${stage} ${middle(({ timings }) => timings[stage])} s`)
      .join(', '),
  );
  const rows = rounds[0].ours.libraries.map(({ name }, at) => [
    name,
    Object.fromEntries(
      STAGES.map((stage) => [stage, middle(({ libraries }) => libraries[at].timings[stage])]),
    ),
  ]);
  console.table(Object.fromEntries(rows));
  console.log(
    `Peak memory of our process: ${Math.max(...rounds.map(({ ours }) => ours.megabytes))} MB\n`,
  );
}

/** Ten libraries that are all alike, so that only their place in the run differs. */
function tenInARow() {
  const libraries = Array.from({ length: 10 }, (_, at) => {
    const folder = join(home, `library-${at + 1}`);
    mkdirSync(folder);
    const recipe = {
      steps: [
        {
          kind: 'provider',
          code: `{ provide: 'token-${at}', useValue: value${at} }`,
          imports: { [`library-${at + 1}`]: [`value${at}`] },
        },
      ],
      proof: {
        run: `return inject('token-${at}');`,
        expect: [{ selector: 'output', text: 'here', says: 'it is provided' }],
      },
    };
    const manifest = {
      name: `library-${at + 1}`,
      version: '1.0.0',
      type: 'module',
      'fam-integrate': recipe,
    };
    writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
    writeFileSync(join(folder, 'index.js'), `export const value${at} = 'here';`);
    writeFileSync(join(folder, 'index.d.ts'), `export declare const value${at}: string;`);
    return join(home, npm(['pack', '--pack-destination', home], { cwd: folder }).trim());
  });
  const ours = withUs(libraries);
  const rows = ours.libraries.map(({ name, timings }) => [
    name,
    { ...timings, overhead: timings.configure + timings.prove + timings.compare + timings.commit },
  ]);
  console.log('Ten libraries in a row, in ms. Overhead is all but the install and the build.');
  console.table(Object.fromEntries(rows));
  console.log(`Peak memory of our process: ${ours.megabytes} MB\n`);
}

/** The start page and 29 lazy ones, each with a table, a form, a picture and content that comes late. */
function thirtyPages() {
  const names = Array.from({ length: 29 }, (_, at) => `page-${at + 1}`);
  const pages = Object.fromEntries(names.map((name) => [name, ordinaryPage(name)]));
  const { libraries } = withUs(['ngrx-store', 'ngrx-signals', 'tanstack-query'], (cwd) =>
    addPages(cwd, pages),
  );
  if (libraries.some(({ app }) => app.pages.length !== 30))
    throw new Error('Not all pages were compared.');
  const times = libraries.map(({ timings }) => seconds(timings.compare));
  console.log(
    `Comparing 30 pages: ${times.join(', ')} s for three libraries; the limit is 6 s each\n`,
  );
}

function startUp() {
  const commands = { 'empty Node': ['--eval', ''], '--help': [bin, '--help'], list: [bin, 'list'] };
  const samples = Array.from({ length: 21 }, () =>
    Object.values(commands).map(
      (args) => timed(() => run(node, args, { cwd: template, env })).milliseconds,
    ),
  );
  const times = Object.keys(commands).map((name, at) => [
    name,
    Math.round(median(samples.map((sample) => sample[at]))),
  ]);
  console.log(
    `Start-up: ${times.map(([name, time]) => `${name} ${time} ms`).join(', ')}; the limit is ${2 * times[0][1] + 100} ms`,
  );
}

try {
  if (ROUNDS > 0) compare();
  thirtyPages();
  tenInARow();
  startUp();
} finally {
  rmSync(home, { recursive: true, force: true });
}
