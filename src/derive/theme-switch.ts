// Some themes apply only below an element with a certain attribute or class.
import { parse, SelectorType, type Selector } from 'css-what';
import type { StepInput } from '../recipes/schema.js';
import { indexFiles } from '../workspace/configurations.js';
import type { DerivationInput } from './input.js';
import { elementsIn } from './templates.js';

const PAGE_ELEMENTS = ['html', 'body', 'root'];

export interface ThemeSwitch {
  tag: 'html' | 'body';
  attributes: Record<string, string>;
}

function isPlain(name: string, value: string): boolean {
  return /^[\w-]+ [\w-]*$/.test(`${name} ${value}`);
}

/** The attributes that a selector asks of the page. Undefined where it asks for anything else. */
function switchOf(tokens: readonly Selector[]): ThemeSwitch | undefined {
  const found: ThemeSwitch = { tag: 'html', attributes: {} };
  for (const token of tokens) {
    const isPage = token.type === SelectorType.Tag || token.type === SelectorType.Pseudo;
    if (token.type === SelectorType.Attribute) {
      if (!isPlain(token.name, token.value)) return undefined;
      found.attributes[token.name] = token.value;
    } else if (!isPage || !PAGE_ELEMENTS.includes(token.name)) return undefined;
    else if (token.name === 'body') found.tag = 'body';
  }
  return Object.keys(found.attributes).length > 0 ? found : undefined;
}

function switchesIn(selector: string): ThemeSwitch[] {
  try {
    return parse(selector).flatMap((tokens) => switchOf(tokens) ?? []);
  } catch {
    return [];
  }
}

/** What the page needs so that a needed rule applies. A light theme is taken before others. */
export function themeSwitchFor(
  rules: readonly { selector: string; isNeeded: boolean }[],
): ThemeSwitch | undefined {
  const needed = rules
    .filter(({ isNeeded }) => isNeeded)
    .flatMap((own) => switchesIn(own.selector));
  const meets = ({ attributes }: ThemeSwitch, wanted: ThemeSwitch): boolean =>
    Object.entries(wanted.attributes).every(
      ([name, value]) => name in attributes && ['', attributes[name]].includes(value),
    );
  const fitting = rules
    .flatMap(({ selector }) => switchesIn(selector))
    .filter((own) => needed.some((wanted) => meets(own, wanted)));
  const valuesOf = ({ attributes }: ThemeSwitch): string => Object.values(attributes).join('');
  return (
    fitting.find((own) => valuesOf(own).includes('light')) ??
    fitting.find((own) => valuesOf(own) !== '') ??
    fitting[0]
  );
}

/** The theme attribute that the docs' setup section gives to the page. */
export function themeSwitchInDocs({ samples, workspace }: DerivationInput): StepInput[] {
  for (const sample of samples.filter(({ isSetUp, isOptional }) => isSetUp && !isOptional)) {
    for (const { tag, attributes } of elementsIn(sample)) {
      const themed = Object.entries(attributes).filter(
        ([name, value]) =>
          isPlain(name, value) && `${name} ${value}`.includes('theme') && !value.includes('dark'),
      );
      if ((tag !== 'html' && tag !== 'body') || themed.length === 0) continue;
      return indexFiles(workspace.project).map((file) => ({
        kind: 'page-attributes',
        file,
        tag,
        attributes: Object.fromEntries(themed),
        source: sample.source,
      }));
    }
  }
  return [];
}
