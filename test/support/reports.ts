import fc from 'fast-check';
import type { FileVersions } from '../../src/report/diff.js';
import { DomUtils, parseDocument } from 'htmlparser2';
import type { LibraryReport, ReportData } from '../../src/report/report-data.js';

const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);
export const FRAGMENTS =
  '<b> </title> <!-- & &amp; " \' ` `` \\ | * _ ~~ [a](b) ![ ] # - > 1. 2) $ @ada #12 GH-3 :tada: www.a.test a@b.test https://a.test {{body}} word \n \r \u001b[31m \u202e';
export const foreignText = fc.string({
  unit: fc.oneof(
    { weight: 4, arbitrary: fc.constantFrom(' ', ' ', ' ', ...FRAGMENTS.split(' ')) },
    { weight: 1, arbitrary: fc.string({ unit: 'grapheme', maxLength: 2 }) },
  ),
});

export function changedFile(path: string, after: string, before: string = ''): FileVersions {
  return { path, before, after };
}

export function library(name: string, rest: Partial<LibraryReport> = {}): LibraryReport {
  const usual = { version: '1.2.3', status: 'integrated', recipe: 'catalog', proof: 'works' };
  return { name, package: `@acme/${name}`, ...usual, ...rest };
}

export function reportData(rest: Partial<ReportData> = {}): ReportData {
  const run = { project: 'shop', angularVersion: '22.0.1', date: new Date(0), milliseconds: 9000 };
  return {
    command: 'add',
    ok: true,
    libraries: [],
    warnings: [],
    openActions: [],
    ...run,
    ...rest,
  };
}

export const MIXED = reportData({
  ok: false,
  libraries: [
    library('kit', {
      commit: 'a1b2c3d4e5f6',
      evidence: ['the button is themed'],
      repairs: ['installed a missing peer'],
      bundleGrowth: 12_400,
      picture: PNG,
      files: [changedFile('src/styles.css', 'a\nc\nd\n', 'a\nb\n')],
    }),
    library('dates', { proof: 'loads', bundleGrowth: 0, evidence: ['it is imported'] }),
    library('maps', {
      status: 'rolled-back',
      proof: 'none',
      error: { code: 'build-failed', message: 'No build.\nTS2307', hint: 'Fix it.', log: 'a.log' },
      files: [changedFile('src/main.ts', 'map()\n')],
    }),
  ],
  warnings: ['No linter is set up.'],
  openActions: [{ library: 'kit', what: 'Choose a theme.' }],
  bundle: { before: 200_000, after: 212_400 },
  before: PNG,
  after: PNG,
});

/** The same text in every field that takes one. */
export function reportWithText(text: string): ReportData {
  const error = { code: text, message: `${text}\n${text}`, hint: text, log: text };
  const line = text.replaceAll('\n', ' ');
  const only = library(text, {
    ...{ package: text, version: text, status: text, recipe: text, proof: text, commit: text },
    ...{ evidence: [text], repairs: [text], notes: [text], timings: { [text]: 1 }, error },
    picture: PNG,
    files: [changedFile(line, `${line}\n`)],
  });
  return reportData({
    ...{ project: text, angularVersion: text, warnings: [text], error, before: PNG, after: PNG },
    libraries: [only],
    openActions: [{ library: text, what: text }],
  });
}

export function elementsOf(source: string): string[] {
  const elements = DomUtils.findAll(() => true, parseDocument(source).children);
  return elements.map(({ name, attribs }) => [name, ...Object.keys(attribs)].join(' '));
}
