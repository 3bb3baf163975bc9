import { Parser } from 'htmlparser2';
import type { Imports, ProofInput } from '../recipes/schema.js';
import { escaped } from '../system/text.js';
import type { Declarable, ModuleApi } from './api.js';
import { expressionAt, Rewriter } from './expression.js';
import type { DerivationInput } from './input.js';
import { vocabularyOf } from './vocabulary.js';

const MAX_SERVICES = 3;
const VOID = /^(input|img)$/;

interface Element {
  tag: string;
  attributes: Record<string, string>;
}

interface Use extends Element {
  api: ModuleApi;
  declarable: Declarable;
}

function bare(attribute: string): string {
  return attribute.replace(/[[\]()]/g, '');
}

function elementsIn(code: string): Element[] {
  const elements: Element[] = [];
  const options = { lowerCaseAttributeNames: false, recognizeSelfClosing: true };
  new Parser({ onopentag: (tag, attributes) => elements.push({ tag, attributes }) }, options).end(
    code,
  );
  return elements;
}

/** The attributes that make an element match a selector, where it does. */
function matching({ selector }: Declarable, { tag, attributes }: Element): string[] | undefined {
  const present = Object.keys(attributes).map(bare);
  return selector
    .replace(/:not\([^)]*\)/g, '')
    .split(',')
    .map((one) => ({
      name: /^\s*([\w-]*)/.exec(one)?.[1],
      needed: [...one.matchAll(/\[([\w-]+)/g)].map(([, key = '']) => key),
    }))
    .find(
      ({ name, needed }) =>
        (name ? name === tag : needed.length > 0) && needed.every((key) => present.includes(key)),
    )?.needed;
}

function isNamedLike(word: string, library: string): boolean {
  const stems = library
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter((stem) => stem.length > 3 && stem !== 'angular');
  return stems.some(
    (stem) => word.toLowerCase().replace(/^ngx?-?|(service|component|directive)$/g, '') === stem,
  );
}

/** Where the docs have no example: an element for what is named like the package. */
function elementsByName({ api, name }: DerivationInput): Element[] {
  return api
    .flatMap(({ declarables }) => declarables)
    .filter((declarable) => isNamedLike(declarable.name, name))
    .flatMap(({ selector }) => {
      const [, tag, attribute] = /^([\w-]+)(?:\[([\w-]+)\])?(?:,|$)/.exec(selector) ?? [];
      return tag ? [{ tag, attributes: attribute ? { [attribute]: '' } : {} }] : [];
    });
}

function firstUse(input: DerivationInput): Use | undefined {
  const { api, samples } = input;
  const elements = [
    ...samples.flatMap(({ code, isOptional }) => (isOptional ? [] : elementsIn(code))),
    ...elementsByName(input),
  ];
  const all = api.flatMap((own) =>
    own.declarables
      .filter(({ importedAs }) => importedAs)
      .map((declarable) => ({ api: own, declarable })),
  );
  const sorted = all.toSorted(
    (a, b) => Number(b.declarable.isComponent) - Number(a.declarable.isComponent),
  );
  for (const element of elements.filter(
    ({ tag }) =>
      /^[a-z][a-z\d-]*$/.test(tag) &&
      !/^(script|iframe|style|link|ng-template|ng-container)$/.test(tag),
  )) {
    const found = sorted.find(({ declarable }) => matching(declarable, element));
    if (found) return { ...element, ...found };
  }
  return undefined;
}

/** A binding's value, where the docs give it as a literal or an export. */
function literalFor(binding: string, input: DerivationInput, uses: Imports): string | undefined {
  const { samples } = input;
  const vocabulary = vocabularyOf(input, samples.map(({ code }) => code).join('\n'));
  const name = /^([\w$]+)(\(\))?$/.exec(binding.trim())?.[1];
  const assigned = new RegExp(
    `\\b${escaped(name ?? '\0')}\\b(?:\\s*:[^=\\n]+)?\\s*=\\s*(?:signal(?:<.*>)?\\()?(?=[[{'"\\d])`,
  );
  const sources = [
    `(${binding})`,
    ...samples.flatMap(({ code }) => {
      const match = assigned.exec(code);
      const rest = match ? code.slice(match.index + match[0].length) : '';
      return !match ? [] : /^[[{]/.test(rest) ? rest : `(${/^[^;\n)]*/.exec(rest)?.[0]})`;
    }),
  ];
  for (const code of sources) {
    const rewriter = new Rewriter(vocabulary);
    const value = rewriter.write(expressionAt(code, 0, 0));
    // An address in an example leads to a file that this app does not have.
    if (
      value !== undefined &&
      rewriter.omitted.length === 0 &&
      !/https?:|\.(json|png|jpe?g|svg|pdf|gif|mp4)'/.test(value)
    ) {
      for (const [module, names] of Object.entries(rewriter.imports))
        uses[module] = [...new Set([...(uses[module] ?? []), ...names])];
      return value;
    }
  }
  return undefined;
}

function rendering(
  use: Use,
  input: DerivationInput,
  uses: Imports,
): Pick<ProofInput, 'imports' | 'template' | 'members' | 'expect'> | undefined {
  const { tag, attributes, declarable, api } = use;
  const values = new Map<string, string>();
  for (const [key, text] of Object.entries(attributes)) {
    const value = key.startsWith('[')
      ? literalFor(text, input, uses)
      : key.startsWith('(')
        ? undefined
        : literalFor(JSON.stringify(text), input, uses);
    if (declarable.inputs.has(bare(key)) && value !== undefined) values.set(bare(key), value);
  }
  const needed = matching(declarable, use) ?? [];
  const lacks = (input: string): boolean => declarable.inputs.has(input) && !values.has(input);
  if (
    needed.some(lacks) ||
    [...declarable.inputs].some(([input, isRequired]) => isRequired && lacks(input))
  )
    return undefined;

  const isField =
    Object.keys(attributes).some((key) => /ngModel|formControl|formField/.test(key)) &&
    input.workspace.dependencies.has('@angular/forms');
  const parts = [
    ...needed.filter((key) => !values.has(key)),
    ...[...values.keys()].map((input, at) => `[${input}]="$any(values)[${at}]"`),
    ...(isField ? ['ngModel'] : []),
  ];
  const imports: Imports = {
    [api.module]: [declarable.importedAs as string],
    ...(isField ? { '@angular/forms': ['FormsModule'] } : {}),
  };
  return {
    imports,
    members: `values = [${[...values.values()].join(', ')}];`,
    template: `<${[tag, ...parts].join(' ')}>${VOID.test(tag) ? '' : `</${tag}>`}`,
    expect: [{ selector: tag, says: `${declarable.name} is created` }],
  };
}

/** The classes of the package's stylesheets, which an element that has one is styled by. */
function styleCheck(classes: readonly string[]): string {
  return `await new Promise((resolve) => setTimeout(resolve, 200));
    const rules = (list) => [...list].flatMap((rule) => [rule.selectorText ?? '', ...rules(rule.cssRules ?? [])]);
    const loaded = [...document.styleSheets].flatMap((sheet) => { try { return rules(sheet.cssRules); } catch { return []; } }).join();
    const bare = ${JSON.stringify(classes)}.find((name) => host.querySelector('.' + name) && !loaded.includes('.' + name));
    if (bare) throw new Error('an error, since no stylesheet is loaded for the class ' + bare);`;
}

/** Uses the library as its docs do. That shows that it can be used, not that it does its job. */
export function probeFor(
  input: DerivationInput,
  classes: readonly string[],
): ProofInput | undefined {
  const docs = input.samples.map(({ code }) => code).join('\n');
  const use = firstUse(input);
  const uses: Imports = {};
  const view = use && rendering(use, input, uses);
  const services = input.api
    .flatMap(({ module, services: names }) =>
      names.map((name) => ({
        module,
        name,
        at: docs.search(new RegExp(`(?:inject\\(|:\\s*)${escaped(name)}\\b`)),
      })),
    )
    .filter(
      ({ at, name }) =>
        (at >= 0 || (!view && isNamedLike(name, input.name))) && !/Interceptor|Guard/.test(name),
    )
    .sort((a, b) => a.at - b.at)
    .slice(0, MAX_SERVICES);
  if (!view && services.length === 0) return undefined;

  for (const { module, name } of services) (uses[module] ??= []).push(name);
  const names = services.map(({ name }) => name);
  return {
    ...view,
    uses,
    run: `[${names.join(', ')}].forEach((service) => inject(service));\n${view && classes.length > 0 ? styleCheck(classes) : ''}\nreturn ${names.length > 0 ? "'injected'" : 'undefined'};`,
    expect: [
      ...(view?.expect ?? []),
      ...(names.length > 0
        ? [{ selector: 'output', text: 'injected', says: `${names.join(', ')} can be injected` }]
        : []),
    ],
    isTrial: true,
  };
}
