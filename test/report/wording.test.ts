import { expect, test } from 'vitest';
import { duration, growth, size } from '../../src/report/figures.js';
import type { ReportData } from '../../src/report/report-data.js';
import { caveats, headline } from '../../src/report/wording.js';
import { library, MIXED, reportData } from '../support/reports.js';

test('writes times, sizes and growth', () => {
  expect([420, 61_400].map(duration)).toEqual(['0.4s', '61s']);
  expect([212_400, 1_250_000].map(size)).toEqual(['212 kB', '1.25 MB']);
  expect([0, 120, -2_500_000].map(growth)).toEqual(['no change', '+120 B', '−2.50 MB']);
});

test.each<[string, Partial<ReportData>]>([
  ['1 library integrated', { libraries: [library('a')] }],
  ['2 of 3 libraries integrated', MIXED],
  ['1 library removed', { command: 'remove', libraries: [library('a', { status: 'removed' })] }],
  ['Nothing to change', { libraries: [library('a', { status: 'already-integrated' })] }],
  ['The run did not finish', { ok: false, libraries: [library('a')] }],
])('heads a run with "%s"', (expected, run) => {
  expect(headline(reportData(run))).toBe(expected);
});

test('does not say that nothing is left to do after a failed run', () => {
  expect(caveats(reportData())).toBe('Nothing is left to do by hand.');
  expect(caveats(reportData({ ok: false }))).toBe('');
});
