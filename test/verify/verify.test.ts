import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { browserPath } from '../../scripts/lib/browser.mjs';
import { SharedBrowser } from '../../src/system/browser.js';
import { findRepair, peerRepairs } from '../../src/verify/repairs.js';
import { serveBuild } from '../../src/verify/serve.js';
import { newErrors } from '../../src/verify/page-watch.js';
import { newProblems, visitSite } from '../../src/verify/visit.js';
import { folder, serve } from '../support/files.js';

test('makes at most three repairs, and none twice', () => {
  const rules = peerRepairs({
    name: 'ui',
    peerDependencies: { a: '*', 'b.js': '*', c: '*', d: '*', e: '*' },
  });
  const output = ['a/sub', 'b.js', 'cc', 'd', 'e']
    .map((name) => `Could not resolve "${name}"`)
    .join('\n');
  const made = [];
  for (let repair; (repair = findRepair(output, rules, made));) made.push(repair);
  expect(made.flatMap(({ steps }) => steps[0].packages)).toEqual(['a@*', 'b.js@*', 'd@*']);
});

test('recognizes an old error under new minified names, and tells Angular errors apart', () => {
  const baseline = { errors: ['Xe.load is not a function in /main-AB12CD34.js:1:20', 'NG0201'] };
  const errors = [
    't.load is not a function in /main-ZZ99YY88.js:3:7',
    'NG0201',
    'NG0203',
    't.save is not a function',
  ];
  expect(newErrors(errors, baseline.errors)).toEqual(['NG0203', 't.save is not a function']);
});

describe('in the browser', () => {
  const APP =
    '<base href="/shop/"><main ng-version="1">Hello</main><script>document.querySelector("main").__ngContext__ = 0</script>';
  const SOUND = { started: true, showsSomething: true, errors: [] };
  let browser;
  beforeAll(async () => void (browser = new SharedBrowser(await browserPath())), 60_000);
  afterAll(() => browser.close());

  async function visit(extra, files = {}) {
    const output = folder({ 'browser/en/index.html': APP + extra, ...files });
    const site = await serveBuild(output, 'index.html');
    onTestFinished(site.close);
    return visitSite(browser, {
      url: site.url,
      probes: [],
      baseline: SOUND,
      screenshot: join(output, 'shot.png'),
    });
  }

  test('finds no problem in a working app under a base href and a locale', async () => {
    expect(
      newProblems(await visit('<script src="a.js"></script>', { 'browser/en/a.js': '' }), SOUND),
    ).toEqual([]);
  });

  test.each([
    ['<img src="logo.png">', '/shop/logo.png is missing from the build'],
    ['<script>Promise.reject(new Error("late"))</script>', 'late'],
    [
      '<script>console.error("ERROR", { message: "from an object" })</script>',
      'ERROR from an object',
    ],
    ['<style>body { opacity: 0 }</style>', 'The page is blank'],
  ])('finds the problem in %s', async (extra, fault) => {
    expect(newProblems(await visit(extra), SOUND).join()).toContain(fault);
  });

  test('stays with an app that leaves for a sign-in page', async () => {
    const other = await serve((_, response) => response.end());
    const seen = await visit(
      `<script>addEventListener('load', () => location.assign("${other.url}/login"))</script>`,
    );
    expect([newProblems(seen, SOUND), seen.blocked, other.hits]).toEqual([[], [other.url], []]);
  });

  test('blocks and lists requests to any other origin', async () => {
    const other = await serve((_, response) => response.end());
    const socket = other.url.replace('http', 'ws');
    const seen = await visit(
      `<img src="${other.url}/a.png"><script>new WebSocket("${socket}")</script>`,
    );
    expect(other.hits).toEqual([]);
    expect(seen.blocked.sort()).toEqual([other.url, socket]);
    expect(newProblems(seen, SOUND)).toEqual([]);
  });
});
