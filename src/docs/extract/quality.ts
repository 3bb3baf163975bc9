import { splitAtFences } from './fences.js';
import type { ExtractedPage } from './page.js';

const LITTLE_TEXT = 200;
const LINK = /\[([^[\]\n]*)\]\([^()\s]*\)/g;

/** The problems that only the extractor can see, since they leave no trace in the Markdown. */
export interface Losses {
  isShell?: boolean;
  isLoading?: boolean;
  lacksMain?: boolean;
  wasCut?: boolean;
  wasFlattened?: boolean;
  emptyTabs?: number;
  missingIncludes?: number;
}

export function qualityOf(markdown: string, losses: Losses): ExtractedPage['quality'] {
  const segments = splitAtFences(markdown);
  const blocks = segments.filter(({ info }) => info !== undefined);
  const unnamed = blocks.filter(({ info }) => info === '').length;
  const prose = segments.map(({ text, info }) => (info === undefined ? text : '')).join('\n');
  const length = markdown.replace(LINK, '$1').length;
  const linked = [...prose.matchAll(LINK)].reduce((sum, [, text = '']) => sum + text.length, 0);
  const { emptyTabs = 0, missingIncludes = 0 } = losses;

  const signals: [applies: boolean | undefined, points: number, cause: string][] = [
    [losses.isShell, 60, 'only a browser would fill the page'],
    [losses.isLoading, 40, 'a part of it that a script loads is missing'],
    [length < LITTLE_TEXT, 40, 'very little text'],
    [linked > length / 2, 30, 'mostly links'],
    [losses.wasCut, 20, 'cut at the size limit'],
    [markdown.includes('\ufffd'), 20, 'undecodable characters'],
    [losses.lacksMain, 15, 'no main content element was found'],
    [missingIncludes > 0, 15, `parts included from other files are missing: ${missingIncludes}`],
    [emptyTabs > 0, 10, `tabs that only a browser would fill: ${emptyTabs}`],
    [losses.wasFlattened, 10, 'markup nested too deeply to keep its structure'],
    [!/^#{1,6} |\S\n(={3,}|-{3,})$/m.test(prose), 10, 'no headings'],
    [
      unnamed > 0,
      Math.ceil((10 * unnamed) / blocks.length),
      `code blocks without a language: ${unnamed} of ${blocks.length}`,
    ],
  ];
  const deductions = signals.filter(([applies]) => applies);
  const lost = deductions.reduce((sum, [, points]) => sum + points, 0);
  return { score: Math.max(0, 100 - lost), causes: deductions.map(([, , cause]) => cause) };
}
