import { oneLine } from '../../system/text.js';
import { markdownOf } from './blocks.js';
import { decodePage } from './charset.js';
import { takeCodeBlocks } from './code.js';
import { mainContent } from './content.js';
import { metadataOf } from './metadata.js';
import { removeNavigation, removeUnseen } from './navigation.js';
import { labelNotes } from './notes.js';
import type { ExtractedPage, RawPage } from './page.js';
import { qualityOf } from './quality.js';
import { placeholderIn, siteStructureOf } from './site-structure.js';
import { labelTabs } from './tabs.js';
import { find, named, parseTree, textOf, type Tag } from './tree.js';

const MAX_CHARACTERS = 8_000_000;
const MAX_SHELL_CHARACTERS = 120;

function isProgram({ name, attributes }: Tag): boolean {
  return name === 'script' && !/json/i.test(attributes.type ?? '');
}

export function extractHtml(page: RawPage): ExtractedPage {
  const html = decodePage(page, 'html');
  const { root, wasCut, wasFlattened } = parseTree(html.slice(0, MAX_CHARACTERS));
  const { base, statedTitle, ...metadata } = metadataOf(root, page.url);
  const hasScripts = find(root, isProgram) !== undefined;
  const structure = siteStructureOf(root, base);

  removeUnseen(root);
  // Tabs and code blocks are read first, because removing controls would remove parts of them.
  const emptyTabs = labelTabs(root);
  labelNotes(root);
  const code = takeCodeBlocks(root);
  removeNavigation(root);
  const main = mainContent(root, code);
  const content = main ?? root;
  const markdown = markdownOf(content, code, base);

  const isEmpty = code.size === 0 && oneLine(textOf(content)).length < MAX_SHELL_CHARACTERS;
  const isWritten = main !== undefined && find(main, named('h1')) && find(main, named('p', 'li'));
  const isShell =
    hasScripts && isEmpty && !isWritten && !metadata.asksForPassword && !metadata.refresh;
  const placeholder = hasScripts ? placeholderIn(content) : undefined;
  return {
    ...metadata,
    ...structure,
    hasScripts,
    placeholder,
    documentTitle: metadata.title,
    title:
      statedTitle ??
      (oneLine(textOf(find(content, named('h1'))).replaceAll('\u200b', '')) || metadata.title),
    markdown,
    isShell,
    quality: qualityOf(markdown, {
      isShell,
      isLoading: !isShell && placeholder === 'loading',
      emptyTabs,
      wasFlattened,
      lacksMain: !main,
      wasCut: wasCut || html.length > MAX_CHARACTERS,
    }),
  };
}
