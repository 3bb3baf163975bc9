import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { browserPath } from '../../scripts/lib/browser.mjs';
import { launchBrowser } from '../../src/system/browser.js';
import { createInspector } from '../../src/verify/in-page-inspector.js';
import { measure } from '../../src/verify/in-page.js';

const WIDGET = '<div class="kit"><p class="kit-item">a</p><p class="kit-other">b</p></div>';
const CORE = '.kit { position: relative } .kit-item { float: left; transition: all 9s }';
let browser;
beforeAll(async () => void (browser = await launchBrowser(await browserPath())), 60_000);
afterAll(() => browser.close());

/** Adds markup to a page that has this global CSS, as a probe would. */
async function mounted(css, markup) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.setContent(`<style>${css}</style><main class="own">App</main>`);
  const inspector = await page.evaluateHandle(createInspector);
  const host = await page.evaluateHandle((html) => {
    const panel = Object.assign(document.createElement('div'), { id: 'fam-playground' });
    document.body.prepend(panel);
    panel.setHTMLUnsafe(`<div>${html}</div>`);
    return panel.firstChild;
  }, markup);
  const ask = (method, text) =>
    inspector.evaluate((own, [name, css]) => own[name](css), [method, text]);
  return { ask, host };
}

test('keeps a stylesheet that styles what is rendered, but no reset and no second theme', async () => {
  const { ask } = await mounted('', WIDGET);
  expect(await ask('appearance')).toEqual({ elements: 3, isVisible: true, isUnstyled: true });
  const kept = [];
  for (const css of [
    '.other { float: left }',
    'p, div { padding: 4px }',
    CORE,
    '.kit { padding: 4px; overflow: hidden } .kit-item { padding: 4px }',
    '.kit-item, .kit-other { background: red }',
  ])
    kept.push(await ask('keepsStylesheet', css));
  expect(kept).toEqual([false, false, true, false, true]);
});

test("finds a style that the setup added, and none that the app's own CSS had", async () => {
  const { ask } = await mounted(CORE, WIDGET);
  expect(await ask('differenceFrom', '.kit { position: relative }')).toEqual({
    selector: 'p.kit-item',
    anywhere: false,
    property: 'float',
    without: 'none',
  });
  expect(await ask('differenceFrom', CORE)).toBeUndefined();
});

test('sees that a web component lacks its theme, and which rule would supply it', async () => {
  const names = [...'abcdef'].map((letter) => `--kit-${letter}`);
  const theme = `[data-kit] { ${names.map((name) => `${name}: red;`).join('')} }`;
  const reads = names.map((name) => `.kit { background-color: var(${name}) }`).join('');
  const shadow = `<template shadowrootmode="open"><style>${reads}</style><p class="kit">a</p></template>`;
  const { ask, host } = await mounted('', `<kit-card>${shadow}</kit-card>`);
  expect((await ask('appearance')).isUnstyled).toBe(true);
  expect(await ask('keepsStylesheet', theme)).toBe(true);
  expect(await ask('themeRules')).toEqual([{ selector: '[data-kit]', isNeeded: true }]);

  const style = { property: 'background-color', isNot: 'rgba(0, 0, 0, 0)' };
  const holds = async () =>
    (await host.evaluate(measure, { selector: 'p.kit', anywhere: true, style })).holds;
  expect(await holds()).toBe(false);
  await host.evaluate(() => document.documentElement.setAttribute('data-kit', ''));
  expect(await holds()).toBe(true);
});
