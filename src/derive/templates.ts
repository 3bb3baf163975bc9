// Writes the template in which a probe uses a component or a directive.
import { parse, SelectorType, type Selector } from 'css-what';
import { DomUtils, parseDocument } from 'htmlparser2';
import type { Imports, ProofInput } from '../recipes/schema.js';
import type { Declarable } from './api.js';
import { UsedImports } from './code-text.js';
import type { DerivationInput } from './input.js';
import { Rewriter } from './rewriter.js';
import { expressionAt } from './sample-code.js';
import type { Sample } from './samples.js';
import { ValueWriter } from './values.js';
import { vocabularyOf } from './vocabulary.js';

const MAX_DEPTH = 3;
const MAX_CHILDREN = 3;
const VOID_TAGS = ['input', 'img'];
const PLAIN_TAGS = [
  'div',
  'span',
  'p',
  'button',
  'label',
  'ul',
  'li',
  'pre',
  'code',
  'ng-template',
];
const UNSAFE_TAGS = [
  'script',
  'iframe',
  'style',
  'link',
  'object',
  'embed',
  'form',
  'ng-container',
];
const FORM_ATTRIBUTES = ['ngModel', 'formControl', 'formControlName', 'formField'];
// Components often declare these as optional, and throw without them.
const EXPECTED_INPUTS = ['options', 'config'];
const FREE_TEXT = /(data|text|value|label|title|content|code)$/i;
// Such a value in an example leads to a file that this app does not have.
const FILE_REFERENCE = /https?:|\.(json|png|jpe?g|svg|pdf|gif|mp4)'/;

export interface TemplateElement {
  tag: string;
  attributes: Record<string, string>;
  children: TemplateElement[];
}

type HtmlNode = ReturnType<typeof parseDocument>['children'][number];

function toElements(nodes: readonly HtmlNode[], depth: number): TemplateElement[] {
  return nodes.filter(DomUtils.isTag).map(({ name, attribs, children }) => ({
    tag: name,
    attributes: attribs,
    children: depth < MAX_DEPTH ? toElements(children, depth + 1) : [],
  }));
}

/** Every element of a sample, outermost first. */
export function elementsIn({ code }: Sample): TemplateElement[] {
  if (!code.includes('<')) return [];
  const options = { lowerCaseAttributeNames: false, recognizeSelfClosing: true };
  return toElements(
    DomUtils.findAll(() => true, parseDocument(code, options).children),
    0,
  );
}

/** `items` for `[items]`, `[(items)]` and `items`. */
function bareName(attribute: string): string {
  return attribute.replace(/[[\]()]/g, '');
}

/** The tag and the attributes that each alternative of a selector asks for. */
function alternativesOf(selector: string): Omit<TemplateElement, 'children'>[] {
  let alternatives: Selector[][];
  try {
    alternatives = parse(selector);
  } catch {
    return [];
  }
  return alternatives.map((tokens) => ({
    tag: tokens.find((token) => token.type === SelectorType.Tag)?.name ?? '',
    attributes: Object.fromEntries(
      tokens.flatMap((token) =>
        token.type === SelectorType.Attribute ? [[token.name, token.value]] : [],
      ),
    ),
  }));
}

/** The attributes by which an element matches a selector. Undefined where it does not. */
export function matchOf(
  { selector }: Declarable,
  element: TemplateElement,
): Record<string, string> | undefined {
  const present = Object.keys(element.attributes).map(bareName);
  return alternativesOf(selector).find(({ tag, attributes }) => {
    const names = Object.keys(attributes);
    const hasAll = names.every((name) => name !== 'class' && present.includes(name));
    return hasAll && (tag === '' ? names.length > 0 : tag === element.tag);
  })?.attributes;
}

/** The plainest element that a selector matches. */
export function elementFor({
  name: own,
  selector,
  inputs,
}: Declarable): TemplateElement | undefined {
  const [first] = alternativesOf(selector);
  if (!first) return undefined;
  const isField = inputs.some(({ name }) => /mask|picker|date/i.test(name));
  const host = own.includes('Button') ? 'button' : isField ? 'input' : 'div';
  return { ...first, tag: first.tag || host, children: [] };
}

class TemplateWriter {
  readonly declarables = new Set<Declarable>();
  readonly values: string[] = [];
  readonly imports = new UsedImports();
  hasField: boolean = false;

  constructor(
    private readonly input: DerivationInput,
    private readonly main: Declarable,
    private readonly sample: Sample | undefined,
  ) {}

  /** A binding's value, where the docs give it as literals and exports. */
  private fromDocs(key: string, text: string): string | undefined {
    if (key.startsWith('(') || (text === '' && !this.sample)) return undefined;
    const rewriter = new Rewriter(vocabularyOf(this.input, this.sample?.code ?? ''), this.imports);
    const code = key.startsWith('[') ? text.replace(/^(\w+)\(\)$/, '$1') : JSON.stringify(text);
    const value = rewriter.write(expressionAt(`(${code})`, 0));
    return rewriter.omitted.length > 0 || FILE_REFERENCE.test(value ?? '') ? undefined : value;
  }

  private matching(element: TemplateElement): Declarable[] {
    const all = [this.main, ...this.input.api.declarables].filter(
      (own) => own.module === this.main.module && matchOf(own, element),
    );
    // Angular allows one component on an element.
    const component = all.find(({ isComponent }) => isComponent);
    return [...new Set(all)].filter((own) => !own.isComponent || own === component);
  }

  private attributes(element: TemplateElement, matched: Declarable[]): string[] | undefined {
    const inputs = matched.flatMap((own) => own.inputs);
    const needed = Object.assign({}, ...matched.map((own) => matchOf(own, element))) as Record<
      string,
      string
    >;
    const bound = new Map<string, string>();
    for (const [key, text] of Object.entries(element.attributes)) {
      const value = inputs.some(({ name }) => name === bareName(key)) && this.fromDocs(key, text);
      if (value) bound.set(bareName(key), value);
    }
    for (const field of inputs.filter(({ name }) => !bound.has(name))) {
      const isShown = Object.keys(element.attributes).some((key) => bareName(key) === field.name);
      if (!field.isRequired && !isShown && !EXPECTED_INPUTS.includes(field.name)) continue;
      const value = new ValueWriter(this.input, this.imports).write(field);
      // Any other optional string may be a URL or a name that the library looks up.
      const isSafe =
        field.isRequired ||
        field.name in needed ||
        FREE_TEXT.test(field.name) ||
        /^[[{]/.test(value ?? '');
      if (value !== undefined && isSafe) bound.set(field.name, value);
      else if (field.isRequired) return undefined;
      else if (field.name in needed) bound.set(field.name, 'undefined');
    }
    const isField =
      Object.keys(element.attributes).some((key) => FORM_ATTRIBUTES.includes(bareName(key))) &&
      this.input.workspace.dependencies.has('@angular/forms');
    this.hasField ||= isField;
    const plain = Object.entries(needed).filter(([name]) => !bound.has(name));
    if (![...plain.flat(), ...bound.keys()].every((word) => /^[\w-]*$/.test(word)))
      return undefined;
    return [
      ...plain.map(([name, value]) => (value ? `${name}="${value}"` : name)),
      ...[...bound].map(
        ([name, value]) => `[${name}]="$any(values)[${this.values.push(value) - 1}]"`,
      ),
      ...(isField && !('ngModel' in needed) ? ['ngModel'] : []),
    ];
  }

  /** Only the library's own elements and a few plain ones are copied, and no text of the docs. */
  write(element: TemplateElement): string | undefined {
    const { tag, children } = element;
    const matched = this.matching(element);
    const isKnown = matched.some(({ selector }) => selector.includes(tag)) || !tag.includes('-');
    const isAllowed =
      matched.length > 0 ? isKnown || tag === 'ng-template' : PLAIN_TAGS.includes(tag);
    if (!isAllowed || UNSAFE_TAGS.includes(tag) || !/^[a-z][a-z\d-]*$/.test(tag)) return undefined;
    const attributes = this.attributes(element, matched);
    if (!attributes) return undefined;
    for (const own of matched) this.declarables.add(own);
    const start = `<${[tag, ...attributes].join(' ')}>`;
    if (VOID_TAGS.includes(tag)) return start;
    const content = children.slice(0, MAX_CHILDREN).flatMap((child) => this.write(child) ?? []);
    return `${start}${content.join('') || 'Sample'}</${tag}>`;
  }
}

/** A probe that renders an element. Undefined where a required input has no value. */
export function probeOf(
  main: Declarable,
  element: TemplateElement,
  sample: Sample | undefined,
  input: DerivationInput,
): ProofInput | undefined {
  const writer = new TemplateWriter(input, main, sample);
  const isStructural = input.injection.isStructural(main.name);
  if (element.tag === 'ng-template' && !isStructural) return undefined;
  const written = writer.write(isStructural ? { ...element, tag: 'ng-template' } : element);
  if (written === undefined) return undefined;
  const [template, selector] = isStructural
    ? [`<div>${written}</div>`, 'div']
    : [written, element.tag];
  const imports: Imports = {
    [main.module]: [...new Set([...writer.declarables].map(({ importedAs }) => importedAs))],
    ...(writer.hasField ? { '@angular/forms': ['FormsModule'] } : {}),
  };
  const values = writer.values.join(', ');
  return {
    imports,
    template,
    uses: writer.imports.neededBy(values),
    members: `values = [${values}];`,
    expect: [{ selector, says: `${main.name} is created` }],
    isTrial: true,
  };
}
