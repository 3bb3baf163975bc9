import fc from 'fast-check';
import { DomUtils, parseDocument } from 'htmlparser2';
import { marked } from 'marked';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { duration, growth, size } from '../../src/report/figures.js';
import { htmlReport } from '../../src/report/html.js';
import { inert } from '../../src/report/markdown-text.js';
import { markdownSummary } from '../../src/report/markdown.js';
import { html } from '../../src/report/markup.js';
import type { LibraryStory, Story } from '../../src/report/story.js';
import { caveats, headline } from '../../src/report/wording.js';
import { browserPath } from '../../scripts/lib/browser.mjs';
import { launchBrowser } from '../../src/system/browser.js';
import { oneLine, printable } from '../../src/system/text.js';
import { SEEDED, serve } from '../support/files.js';

const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);
const FRAGMENTS =
  '<b> </title> <!-- & &amp; " \' ` `` \\ | * _ ~~ [a](b) ![ ] # - > 1. 2) $ @ada #12 GH-3 :tada: www.a.test a@b.test https://a.test {{body}} word \n \r \u001b[31m \u202e';
const foreignText = fc.string({
  unit: fc.oneof(
    { weight: 4, arbitrary: fc.constantFrom(' ', ' ', ' ', ...FRAGMENTS.split(' ')) },
    { weight: 1, arbitrary: fc.string({ unit: 'grapheme', maxLength: 2 }) },
  ),
});

function diffOf(path: string, lines: string[]): string {
  return `diff --git a/${path} b/${path}\n@@ -1 +1 @@\n${lines.join('\n')}\n`;
}

function library(name: string, rest: Partial<LibraryStory> = {}): LibraryStory {
  const usual = { version: '1.2.3', status: 'integrated', recipe: 'catalog', proof: 'works' };
  return { name, package: `@acme/${name}`, ...usual, ...rest };
}

function story(rest: Partial<Story> = {}): Story {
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

const MIXED = story({
  ok: false,
  libraries: [
    library('kit', {
      commit: 'a1b2c3d4e5f6',
      evidence: ['the button is themed'],
      repairs: ['installed a missing peer'],
      bundleGrowth: 12_400,
      picture: PNG,
      diff: diffOf('src/styles.css', [' a', '-b', '+c', '+d']),
    }),
    library('dates', { proof: 'loads', bundleGrowth: 0, evidence: ['it is imported'] }),
    library('maps', {
      status: 'rolled-back',
      proof: 'none',
      error: { code: 'build-failed', message: 'No build.\nTS2307', hint: 'Mend it.', log: 'a.log' },
      diff: diffOf('src/main.ts', ['+map()']),
    }),
  ],
  warnings: ['No linter is set up.'],
  openActions: [{ library: 'kit', what: 'Choose a theme.' }],
  bundle: { before: 200_000, after: 212_400 },
  before: PNG,
  after: PNG,
});

/** The same text in every field that takes one. */
function storyOf(text: string): Story {
  const error = { code: text, message: `${text}\n${text}`, hint: text, log: text };
  const line = text.replaceAll('\n', ' ');
  const only = library(text, {
    ...{ package: text, version: text, status: text, recipe: text, proof: text, commit: text },
    ...{ evidence: [text], repairs: [text], notes: [text], timings: { [text]: 1 }, error },
    picture: PNG,
    diff: diffOf(line, [`+${line}`]),
  });
  return story({
    ...{ project: text, angularVersion: text, warnings: [text], error, before: PNG, after: PNG },
    libraries: [only],
    openActions: [{ library: text, what: text }],
  });
}

function elementsOf(source: string): string[] {
  const elements = DomUtils.findAll(() => true, parseDocument(source).children);
  return elements.map(({ name, attribs }) => [name, ...Object.keys(attribs)].join(' '));
}

test('writes times, sizes and growth', () => {
  expect([420, 61_400].map(duration)).toEqual(['0.4s', '61s']);
  expect([212_400, 1_250_000].map(size)).toEqual(['212 kB', '1.25 MB']);
  expect([0, 120, -2_500_000].map(growth)).toEqual(['no change', '+120 B', '−2.50 MB']);
});

test.each<[string, Partial<Story>]>([
  ['1 library integrated', { libraries: [library('a')] }],
  ['2 of 3 libraries integrated', MIXED],
  ['1 library removed', { command: 'remove', libraries: [library('a', { status: 'removed' })] }],
  ['Nothing to change', { libraries: [library('a', { status: 'already-integrated' })] }],
  ['The run did not finish', { ok: false, libraries: [library('a')] }],
])('heads a run with "%s"', (expected, run) => {
  expect(headline(story(run))).toBe(expected);
});

test('does not call a failed run free of work', () => {
  expect(caveats(story())).toBe('Nothing is left to do by hand.');
  expect(caveats(story({ ok: false }))).toBe('');
});

test('keeps any value as text, in an element and in an attribute', () => {
  const property = fc.property(foreignText, (text) => {
    const source = html`<p title="${text}">${[text, false, undefined]}</p>`.toString();
    const [paragraph] = DomUtils.getElementsByTagName('p', parseDocument(source));
    expect(elementsOf(source)).toEqual(['p title']);
    expect(paragraph.attribs.title).toBe(printable(text));
    expect(DomUtils.textContent(paragraph)).toBe(printable(text));
  });
  fc.assert(property, SEEDED);
});

describe('the Markdown', () => {
  const render = (markdown: string) => marked.parse(markdown, { async: false });
  const structureOf = (markdown: string) =>
    elementsOf(render(markdown)).filter((name) => name !== 'code');

  test('has the verdict, a table, the evidence, the repairs and a task list', () => {
    const markdown = markdownSummary(MIXED);
    for (const line of [
      '## 2 of 3 libraries integrated',
      '| kit 1.2.3 | Integrated | Works | +12 kB | a1b2c3d |',
      '| dates 1.2.3 | Integrated | Only loads | no change |  |',
      '- maps: No build. Mend it.',
      '- kit: the button is themed',
      '- kit: installed a missing peer',
      '- [ ] kit: Choose a theme.',
    ])
      expect(markdown.split('\n')).toContain(line);
    expect(markdown).not.toMatch(/a\.log|data:|!\[/);
  });

  test('leaves out local folders, and keeps routes and addresses', () => {
    expect(inert('See /home/ada/shop/a.ts C:\\Users\\ada\\b.ts .git/runs/1/c.log')).toBe(
      'See `…/a.ts` `…/b.ts` `…/c.log`',
    );
    expect(inert('/home/cart https://a.test/var/b/c')).toBe(
      '`/home/cart` `https://a.test/var/b/c`',
    );
  });

  test('keeps code as code, and the punctuation outside it', () => {
    expect(inert('Run `ng build`, then tell @ada (see rgb(0, 1, 2)).')).toBe(
      'Run `ng build`, then tell `@ada` (see rgb(0, 1, 2)).',
    );
  });

  test('shows any text as it is, with nothing outside code for GitHub to link', () => {
    const property = fc.property(foreignText, (text) => {
      fc.pre(oneLine(text) !== '');
      const markdown = `- ${inert(text)}\n\n| ${inert(text)} |\n| --- |`;
      expect(structureOf(markdown)).toEqual(['ul', 'li', 'table', 'thead', 'tr', 'th']);
      const rendered = render(markdown);
      const places = DomUtils.findAll(
        ({ name }) => name === 'li' || name === 'th',
        parseDocument(rendered).children,
      );
      for (const place of places)
        expect(DomUtils.textContent(place).replaceAll('`', '')).toBe(
          oneLine(text).replaceAll('`', ''),
        );
      const prose = DomUtils.textContent(
        parseDocument(rendered.replace(/<code>.*?<\/code>/g, ' ')),
      );
      expect(prose).not.toMatch(/[@#$]|\bGH-\d|:\w+:|www\./);
    });
    fc.assert(property, SEEDED);
  });

  test('has the same structure whatever its fields hold', () => {
    expect(structureOf(markdownSummary(storyOf(FRAGMENTS)))).toEqual(
      structureOf(markdownSummary(storyOf('word'))),
    );
  });
});

describe('the page', () => {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser(await browserPath())), 60_000);
  afterAll(() => browser.close());

  async function open(source: string, options = {}) {
    const page = await browser.newPage(options);
    onTestFinished(() => page.close());
    const incidents: string[] = [];
    page.on('request', (request) => incidents.push(request.url()));
    page.on('console', (message) => incidents.push(message.text()));
    await page.setContent(source);
    await page.$$eval('details', (all) => all.forEach((details) => (details.open = true)));
    return { page, incidents };
  }

  test('answers on the first screen of a phone whether it worked and what is left', async () => {
    const { page } = await open(htmlReport(MIXED), { viewport: { width: 360, height: 640 } });
    expect(await page.innerText('h1')).toBe('2 of 3 libraries integrated');
    expect(await page.innerText('.lead')).toBe(
      '1 rolled back. 1 library is in, but not shown to work. 1 action is left to do by hand.',
    );
    expect((await page.locator('.outcomes').boundingBox()).y).toBeLessThan(400);
  });

  test('tells all of a library, and never dresses "loads" as "works"', async () => {
    const { page } = await open(htmlReport(MIXED));
    const [kit, dates, maps] = await page.locator('article').allInnerTexts();
    for (const text of ['Works', 'is themed', 'missing peer', 'a theme', '+12 kB', '+2 −1'])
      expect(kit).toContain(text);
    expect(dates).toMatch(/Only loads[^]*was not tested/);
    expect(await page.locator('#library-2 :is(.proof.good, .held)').count()).toBe(0);
    expect(maps).toMatch(/Rolled back[^]*TS2307[^]*Tried and undone/);
    const pictures = await page.$$eval('img', (all) => all.map((i) => i.alt && i.naturalWidth));
    expect(pictures).toEqual([1, 1, 1]);
  });

  test('enlarges a picture without a script', async () => {
    const { page } = await open(htmlReport(MIXED));
    const picture = page.locator('article img');
    const small = await picture.boundingBox();
    await picture.click();
    expect((await picture.boundingBox()).width).toBeGreaterThan(small.width * 1.5);
  });

  test('cuts long files and long lists of files, and says so', async () => {
    const others = Array.from({ length: 61 }, (_, index) => diffOf(`${index}.ts`, ['+a']));
    const diff = diffOf('long.ts', Array(1000).fill('+a')) + others.join('');
    const { page } = await open(htmlReport(story({ libraries: [library('a', { diff })] })));
    expect(await page.innerText('summary')).toContain('+1000');
    expect(await page.locator('.remark').allInnerTexts()).toEqual([
      'Cut here: 601 more lines not shown.',
      'Cut here: 2 more files not shown.',
    ]);
  });

  test('shows hostile text in every field as text, and requests nothing', async () => {
    const shown = `"'></title></style></pre><img src=a.png onerror=alert(1)><script>alert(1)</script>{{body}}`;
    const hostile = await open(htmlReport(storyOf(`\u001b[31m${shown}\u202e\u0007`)));
    const harmless = await open(htmlReport(storyOf('word')));
    const shape = ({ page }) =>
      page.$$eval('*', (all) => all.map((each) => [each.tagName, ...each.getAttributeNames()]));
    expect(await shape(hostile)).toEqual(await shape(harmless));
    const text = await hostile.page.textContent('body');
    const places = (await harmless.page.textContent('body')).split('word').length;
    // The commit is the one field that is cut short.
    expect(text.split(shown)).toHaveLength(places - 1);
    expect(text).toBe(printable(text));
    expect(hostile.incidents).toEqual([]);
  });

  test('runs and loads nothing even if markup got in', async () => {
    const { url, hits } = await serve((_, response) => response.end());
    const markup = `<img src="${url}/a.png"><link rel="stylesheet" href="${url}/a.css"><script>document.title = 'ran'</script>`;
    const { page, incidents } = await open(htmlReport(MIXED).replace('<main>', `<main>${markup}`));
    expect(await page.title()).not.toBe('ran');
    expect(incidents.filter((text) => text.includes('Content Security Policy'))).toHaveLength(3);
    expect(hits).toEqual([]);
  });

  test.each([360, 700])('does not scroll sideways at %i px', async (width) => {
    for (const run of [MIXED, storyOf('W'.repeat(300))]) {
      const { page } = await open(htmlReport(run), { viewport: { width, height: 640 } });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    }
  });

  /** Runs in the page. Luminance and contrast as WCAG defines them. */
  function measureColours() {
    const luminance = (colour: string) =>
      [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
        const part = Number(colour.match(/\d+/g)[index]) / 255;
        return sum + weight * (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4);
      }, 0);
    const ground = (element: Element): number => {
      const colour = getComputedStyle(element).backgroundColor;
      return colour === 'rgba(0, 0, 0, 0)' ? ground(element.parentElement) : luminance(colour);
    };
    const contrasts = [...document.querySelectorAll('body :not(i)')].map((element) => {
      const pair = [luminance(getComputedStyle(element).color), ground(element)];
      return (Math.max(...pair) + 0.05) / (Math.min(...pair) + 0.05);
    });
    return { isDark: ground(document.body) < 0.1, leastContrast: Math.min(...contrasts) };
  }

  test.each(['light', 'dark'])('follows a %s scheme with enough contrast', async (colorScheme) => {
    const { page } = await open(htmlReport(MIXED), { colorScheme });
    const { isDark, leastContrast } = await page.evaluate(measureColours);
    expect(isDark).toBe(colorScheme === 'dark');
    expect(leastContrast).toBeGreaterThanOrEqual(4.5);
  });
});
