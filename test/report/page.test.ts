import fc from 'fast-check';
import { DomUtils, parseDocument } from 'htmlparser2';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { browserPath } from '../../scripts/lib/browser.mjs';
import { htmlReport } from '../../src/report/html.js';
import { html } from '../../src/report/markup.js';
import { launchBrowser } from '../../src/system/browser.js';
import { printable } from '../../src/system/text.js';
import { SEEDED, serve } from '../support/files.js';
import {
  changedFile,
  elementsOf,
  foreignText,
  library,
  MIXED,
  reportData,
  reportWithText,
} from '../support/reports.js';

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

  test('shows every detail of a library, and never presents "loads" as "works"', async () => {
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
    const others = Array.from({ length: 61 }, (_, index) => changedFile(`${index}.ts`, 'a'));
    const files = [changedFile('long.ts', 'a\n'.repeat(1000)), ...others];
    const { page } = await open(htmlReport(reportData({ libraries: [library('a', { files })] })));
    expect(await page.innerText('summary')).toContain('+1000');
    expect(await page.locator('.remark').allInnerTexts()).toEqual([
      'Cut here: 601 more lines not shown.',
      'Cut here: 2 more files not shown.',
    ]);
  });

  test('shows hostile text in every field as text, and requests nothing', async () => {
    const shown = `"'></title></style></pre><img src=a.png onerror=alert(1)><script>alert(1)</script>{{body}}`;
    const hostile = await open(htmlReport(reportWithText(`\u001b[31m${shown}\u202e\u0007`)));
    const harmless = await open(htmlReport(reportWithText('word')));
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
    for (const run of [MIXED, reportWithText('W'.repeat(300))]) {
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
