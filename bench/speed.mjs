// Times fam-integrate against doing the same by hand, and measures what grows with the app and the run.
// Usage: node bench/speed.mjs [ROUNDS] [PART…], where a part is one of the keys of PARTS.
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
const WORKLOADS = {
  'Five libraries': {
    libraries: [
      'tailwindcss',
      '@ngrx/store',
      '@ng-bootstrap/ng-bootstrap',
      'ng2-charts',
      '@angular/pwa',
    ],
    target: 0.6,
  },
  'One library': { libraries: ['@ngrx/store'], target: 1.3 },
  'One more, after an earlier run': { libraries: ['@ngrx/store'], earlier: 'tailwind', target: 1 },
};
const ROUNDS = Number(process.argv[2] ?? 3);
const STAGES = ['install', 'configure', 'build', 'prove', 'compare', 'targets', 'commit'];
const FLAGS = ['--yes', '--no-tests', '--offline', '--json'];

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

/** Only the action is timed. Each gets its own copy, with no build cache but that of an earlier run. */
function inFreshApp(action, { prepare, earlier }) {
  const cwd = join(home, 'shop');
  const call = (file, args) => run(file, args, { cwd, env, maxBuffer: Infinity });
  copyApp(template, cwd);
  prepare?.(cwd);
  commitFirst(cwd);
  if (earlier) call(node, [bin, 'add', earlier, ...FLAGS]);
  const outcome = timed(() => action(call));
  rmSync(cwd, { recursive: true });
  return outcome;
}

function byHand(workload) {
  const ng = (...args) => npm(['exec', '--', 'ng', ...args], { cwd: join(home, 'shop'), env });
  return inFreshApp((call) => {
    for (const library of workload.libraries) {
      ng('add', library, '--skip-confirmation', '--defaults');
      ng('build');
      call('git', ['add', '--all']);
      call('git', ['commit', '--quiet', '--allow-empty', '--message', `add ${library}`]);
    }
  }, workload).milliseconds;
}

/** By hand runs no unit tests, so neither does this. */
function withUs(workload) {
  const peak = pathToFileURL(join(home, 'peak.mjs')).href;
  const args = ['--import', peak, bin, 'add', ...workload.libraries, ...FLAGS];
  const { value, milliseconds } = inFreshApp((call) => JSON.parse(call(node, args)), workload);
  if (value.libraries.some(({ proof }) => proof !== 'works'))
    throw new Error('A library was not proved.');
  const megabytes = Math.round(Number(readFileSync(peakFile, 'utf8')) / 1024);
  return { ...value, milliseconds, megabytes };
}

function showStages(runs) {
  const middle = (read) => seconds(median(runs.map((ours) => read(ours) ?? 0)));
  const stages = ['plan', 'baseline', 'targets', 'final'];
  console.log(
    stages.map((stage) => `${stage} ${middle(({ timings }) => timings[stage])} s`).join(', '),
  );
  const rows = runs[0].libraries.map(({ name }, at) => [
    name,
    Object.fromEntries(
      STAGES.map((stage) => [stage, middle(({ libraries }) => libraries[at].timings[stage])]),
    ),
  ]);
  console.table(Object.fromEntries(rows));
  console.log(
    `Peak memory of our process: ${Math.max(...runs.map((ours) => ours.megabytes))} MB\n`,
  );
}

function againstHand() {
  console.log('Warming the package cache…');
  withUs(WORKLOADS['Five libraries']);
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    const rounds = Array.from({ length: ROUNDS }, () => {
      const [hand, ours] = [byHand(workload), withUs(workload)];
      console.log(
        `${name}: by hand ${seconds(hand)} s, fam-integrate ${seconds(ours.milliseconds)} s`,
      );
      return { ratio: ours.milliseconds / hand, ours };
    });
    const ratio = median(rounds.map((round) => round.ratio)).toFixed(2);
    console.log(`${name}: the median ratio is ${ratio}; the target is ${workload.target}`);
    showStages(rounds.map(({ ours }) => ours));
  }
}

/** One library in an app of the usual size, and in one that is ten times as large. */
function appSizes() {
  const rows = [5, 50].map((routes) => {
    const names = Array.from({ length: routes }, (_, at) => `page-${at + 1}`);
    const pages = Object.fromEntries(
      names.map((name) => [name, { ...ordinaryPage(name), children: 3 }]),
    );
    const prepare = (cwd) => addPages(cwd, pages);
    const { milliseconds: build } = inFreshApp((call) => call(node, [ngScript('.'), 'build']), {
      prepare,
    });
    const ours = withUs({ libraries: ['ngrx-store'], prepare });
    const [{ timings, app }] = ours.libraries;
    const row = {
      'ng build': seconds(build),
      'whole run': seconds(ours.milliseconds),
      build: seconds(timings.build),
      overhead: seconds(timings.configure + timings.prove + timings.commit),
      compare: seconds(timings.compare),
      pages: app.pages.length,
      MB: ours.megabytes,
    };
    return [`${4 * routes} components, ${routes} routes`, row];
  });
  console.log('One library, in s. Overhead is configure, prove and commit.');
  console.table(Object.fromEntries(rows));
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
  const ours = withUs({ libraries });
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
  const { libraries } = withUs({
    libraries: ['ngrx-store', 'ngrx-signals', 'tanstack-query'],
    prepare: (cwd) => addPages(cwd, pages),
  });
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

const PARTS = {
  ratios: againstHand,
  pages: thirtyPages,
  sizes: appSizes,
  ten: tenInARow,
  start: startUp,
};
const chosen = process.argv.slice(3);
try {
  for (const [name, part] of Object.entries(PARTS))
    if (chosen.length === 0 || chosen.includes(name)) part();
} finally {
  rmSync(home, { recursive: true, force: true });
}
