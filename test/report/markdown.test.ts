import fc from 'fast-check';
import { DomUtils, parseDocument } from 'htmlparser2';
import { marked } from 'marked';
import { describe, expect, test } from 'vitest';
import { escapeForGitHub } from '../../src/report/markdown-text.js';
import { markdownSummary } from '../../src/report/markdown.js';
import { oneLine } from '../../src/system/text.js';
import { SEEDED } from '../support/files.js';
import { elementsOf, foreignText, FRAGMENTS, MIXED, reportWithText } from '../support/reports.js';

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
      '- maps: No build. Fix it.',
      '- kit: the button is themed',
      '- kit: installed a missing peer',
      '- [ ] kit: Choose a theme.',
    ])
      expect(markdown.split('\n')).toContain(line);
    expect(markdown).not.toMatch(/a\.log|data:|!\[/);
  });

  test('leaves out local folders, and keeps routes and URLs', () => {
    expect(escapeForGitHub('See /home/ada/shop/a.ts C:\\Users\\ada\\b.ts .git/runs/1/c.log')).toBe(
      'See `…/a.ts` `…/b.ts` `…/c.log`',
    );
    expect(escapeForGitHub('/home/cart https://a.test/var/b/c')).toBe(
      '`/home/cart` `https://a.test/var/b/c`',
    );
  });

  test('keeps code as code, and the punctuation outside it', () => {
    expect(escapeForGitHub('Run `ng build`, then tell @ada (see rgb(0, 1, 2)).')).toBe(
      'Run `ng build`, then tell `@ada` (see rgb(0, 1, 2)).',
    );
  });

  test('shows any text as it is, with nothing outside code for GitHub to link', () => {
    const property = fc.property(foreignText, (text) => {
      fc.pre(oneLine(text) !== '');
      const markdown = `- ${escapeForGitHub(text)}\n\n| ${escapeForGitHub(text)} |\n| --- |`;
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
    expect(structureOf(markdownSummary(reportWithText(FRAGMENTS)))).toEqual(
      structureOf(markdownSummary(reportWithText('word'))),
    );
  });
});
