// Writes and reads the Markdown page that summarises a package's type declarations.
import { listed, oneLine } from '../../system/text.js';
import { describeSymbol } from './describe.js';
import { DeclarationFiles } from './exports.js';
import { rankSymbols } from './rank.js';
import { publicSymbols, type ApiSymbol } from './symbols.js';

const MAX_DESCRIBED = 1000;
const MAIN = '# API';
const OTHER = '# API that no docs mention';
const ENTRY = /^([\w$]+)\n\n((\w+) (?:`([^`]*)` )?from `([^`]*)`[^]*?)(?:\n\n(```[^]*))?$/;

/** A symbol as it is read back from the summary page. */
export interface ApiEntry {
  name: string;
  kind: string;
  selector: string | undefined;
  module: string;
  description: string;
  /** A fenced block from its comment. */
  sample: string | undefined;
  hasSummary: boolean;
  isMain: boolean;
}

/** Writes a section for each public name, with those that an app is likeliest to use first. */
export function writeSummary(
  packageName: string,
  modules: ReadonlyMap<string, string>,
  texts: ReadonlyMap<string, string>,
  readme: string,
): string {
  const files = new DeclarationFiles(texts, modules);
  const { main, other } = rankSymbols(publicSymbols(packageName, modules, files), readme);
  const sections = (symbols: readonly ApiSymbol[], budget: number): string[] => {
    const rest = symbols.slice(budget).map(({ name }) => oneLine(name));
    return [
      ...symbols
        .slice(0, budget)
        .map((symbol) => `## ${oneLine(symbol.name)}\n\n${describeSymbol(symbol, files)}`),
      ...(rest.length > 0 ? [`## More names\n\n${listed(rest, 5 * MAX_DESCRIBED)}`] : []),
    ];
  };
  const passedOn = [...files.passedOn].map((name) => `\`${oneLine(name)}\``);
  if (main.length + other.length + passedOn.length === 0) return '';
  return [
    MAIN,
    ...(passedOn.length > 0 ? [`It also exports everything of ${listed(passedOn)}.`] : []),
    ...sections(main, MAX_DESCRIBED),
    ...(other.length > 0 ? [OTHER] : []),
    ...sections(other, Math.max(0, MAX_DESCRIBED - main.length)),
  ].join('\n\n');
}

/** Returns undefined for the plain list of names that an earlier release cached. */
export function readSummary(markdown: string): { intro: string; entries: ApiEntry[] } | undefined {
  if (!markdown.startsWith(`${MAIN}\n`)) return undefined;
  const [main = [], other = []] = markdown
    .slice(MAIN.length)
    .split(`\n\n${OTHER}`)
    .map((part) => part.trimEnd().split('\n\n## '));
  const entriesOf = (sections: string[], isMain: boolean): ApiEntry[] =>
    sections.slice(1).flatMap((section) => {
      const [, name, description = '', kind = '', selector, module = '', sample] =
        ENTRY.exec(section) ?? [];
      const hasSummary = /^.*[`)]\. \S/.test(description);
      return name ? { name, kind, selector, module, description, sample, hasSummary, isMain } : [];
    });
  return {
    intro: main[0]?.trim() ?? '',
    entries: [...entriesOf(main, true), ...entriesOf(other, false)],
  };
}
