// Finds the recommended value of a schematic's option that has no default.
import type { LibraryDocs } from '../docs/page.js';
import type { OptionDefinition } from '../recipes/definition.js';
import { convertOption, normalizeOptionName } from '../recipes/options.js';
import type { OwnSchematic } from '../recipes/own-schematic.js';

const RECOMMENDS = /\b(?:recommended|recommend|defaults?|preferred)\b/i;
const SAFE_CHOICE = /\b(?:stable|recommended)\b/i;
const MAX_TEXT_LENGTH = 1000;

function wordsOf(text: string): string[] {
  return text.toLowerCase().split(/[^\w@/-]+/);
}

/** The one choice that a label, or a clause of the description, recommends. */
function inSchema(option: OptionDefinition): string | undefined {
  const { type, labels = [], description = '', question = '' } = option;
  const choices = type === 'boolean' ? ['yes', 'no', 'true', 'false'] : (option.choices ?? []);
  const labelled = choices.filter((_, at) => RECOMMENDS.test(labels[at] ?? ''));
  const described = `${description}\n${question}`
    .slice(0, MAX_TEXT_LENGTH)
    .split(/[.;,]\s|\n|\bor\b/)
    .filter((clause) => RECOMMENDS.test(clause) && !wordsOf(clause).includes('not'))
    .map((clause) => choices.filter((choice) => wordsOf(clause).includes(choice.toLowerCase())));
  const named = [labelled, ...described].find(({ length }) => length === 1)?.[0];
  // "Do you want the stable version?" recommends itself.
  const [asked = ''] = question.split('?', 1);
  return named ?? (type === 'boolean' && SAFE_CHOICE.test(asked) ? 'yes' : undefined);
}

/** The choice in the docs' first `ng add` command that sets the option. */
function inDocs(name: string, option: OptionDefinition, commands: string[][]): string | undefined {
  const isFlag = (word: string): boolean =>
    word.startsWith('--') && normalizeOptionName(word) === normalizeOptionName(name);
  // Free text in an example is the author's own value.
  if (!option.choices) return undefined;
  return commands
    .flatMap((words) => (words.some(isFlag) ? (words[words.findIndex(isFlag) + 1] ?? []) : []))
    .find((value) => convertOption(value, option) !== undefined);
}

export function withRecommendations({ options }: OwnSchematic, docs: LibraryDocs): OwnSchematic {
  const commands = [docs.readme ?? [], docs.sitePages]
    .flat()
    .flatMap(({ markdown }) => markdown.split('\n'))
    .filter((line) => line.includes(`ng add ${docs.package}`))
    .map((line) => line.split(/[\s="'`]+/));
  const entries = Object.entries(options ?? {}).map(([name, option]) => {
    const recommended = inSchema(option) ?? inDocs(name, option, commands);
    return [name, { ...option, recommended }] as const;
  });
  return { options: options && Object.fromEntries(entries) };
}
