import { expect, test } from 'vitest';
import { parseEntries, withEntries } from '../../src/memory/entry.js';
import { proofSchema } from '../../src/recipes/schema.js';
import { checkRequests } from '../../src/verify/outside-checks.js';
import { ProofFailure, textForRepairs } from '../../src/verify/proof-failure.js';
import { namesRepair, repairId } from '../../src/verify/repair-id.js';
import { peerRepairs } from '../../src/verify/repairs.js';
import { newProblems } from '../../src/verify/visit.js';

const supplied = { when: 'NG0201', says: 'Added it.', steps: [{ kind: 'stylesheet', path: 'a' }] };

test("a repair's id follows what it does, not what it says", () => {
  expect(repairId({ ...supplied, says: 'Reworded.' })).toBe(repairId(supplied));
  expect(repairId({ ...supplied, steps: [] })).not.toBe(repairId(supplied));
  expect(namesRepair(repairId(supplied), { ...supplied, says: 'Reworded.' })).toBe(true);
});

// The first column is what the first release stored.
test.each([
  [
    `(?:Could not resolve|Can't resolve|Cannot find module) ["']part["'/] acme imports its optional peer part, so that was installed too.`,
    peerRepairs({ name: 'acme', peerDependencies: { part: '^1' } })[0].id,
  ],
  [
    "@(?:use|forward) rules must be written before Rules were put above the stylesheet's own @use, which Sass refuses, so that was moved up.",
    'sass-use-order',
  ],
  [
    'Inlining of fonts failed Google Fonts could not be reached, so Roboto and the icon font come from packages.',
    'local-fonts',
  ],
  [
    'NG0201|NullInjectorError|No provider A provider was missing, so provideA({ $1: 2 }) was added.',
    'provider:provideA({ $1: 2 })',
  ],
  [
    'no stylesheet is loaded It was unstyled, so node_modules/a/a.css is loaded.',
    'stylesheet:node_modules/a/a.css',
  ],
])('an id of the first release still names its reworded repair: %s', (stored, id) => {
  expect(namesRepair(stored, { ...supplied, id })).toBe(true);
  expect(namesRepair(stored, { ...supplied, id: `${id}2` })).toBe(false);
});

test('an id of the first release still names a supplied repair', () => {
  expect(namesRepair('NG0201 Added it.', supplied)).toBe(true);
  expect(namesRepair('NG0201 Added another.', supplied)).toBe(false);
});

test('a reworded repair gets no second entry in team memory', () => {
  const entry = (fix, when) => ({
    library: 'ui',
    version: '1.0.0',
    angular: '22',
    problem: 'It fails.',
    cause: 'NG0201',
    fix,
    date: '2026-01-01',
    lesson: { kind: 'repair', when },
  });
  const text = withEntries(undefined, [
    entry('One.', 'a'),
    entry('Reworded.', 'a'),
    entry('Two.', 'b'),
  ]);
  expect(parseEntries(text).map(({ fix }) => fix)).toEqual(['One.', 'Two.']);
});

test("the text that users' `when` patterns match stays as the first release wrote it", async () => {
  const before = { started: true, showsSomething: true, errors: [], probes: [] };
  const requests = [{ path: '/', text: 'ok', says: 'it renders', needsServer: true }];
  const probe = await checkRequests({ library: 'ui', proof: { requests } }, '', false);
  const problems = [
    ...newProblems({ ...before, started: false }, before),
    ...newProblems(
      {
        ...before,
        showsSomething: false,
        errors: ['NG0201'],
        serverErrors: ['ERROR x'],
        probes: [probe],
      },
      before,
    ),
  ];
  expect(textForRepairs(new ProofFailure(problems, '')).split('\n')).toEqual([
    'The build passed, but the app does not work.',
    'The app does not start.',
    'The page is blank.',
    'The server reports: ERROR x',
    'The browser reports: NG0201',
    'ui: expected "it renders", but the answer is missing, since the build has no server that starts.',
  ]);
});

test('a proof takes `standIns` as the older name of `mocks`', () => {
  const mocks = [{ when: '/api', json: 1 }];
  expect(proofSchema.parse({ standIns: mocks })).toEqual(proofSchema.parse({ mocks }));
  expect(proofSchema.parse({ standIns: mocks }).mocks).toEqual(mocks);
});
