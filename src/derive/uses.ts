// The components and services that an app would use first: from the docs, else from the declarations.
import { isDeprecated } from '../docs/api/jsdoc.js';
import { classOf } from '../docs/api/members.js';
import type { Use } from '../recipes/trial.js';
import { COMMON_CONTROLS, isNamedLike, type Declarable } from './api.js';
import type { DerivationInput } from './input.js';
import type { Subject } from './providers.js';
import { offsetsOf } from './sample-code.js';
import type { Sample } from './samples.js';
import { elementFor, elementsIn, matchOf, probeOf, type TemplateElement } from './templates.js';

const MAX_VIEWS = 2;
const MIN_SUITE_SIZE = 10;
const MAX_SERVICES = 2;
const MAX_SAMPLES = 60;
const MAX_ELEMENTS = 200;
const TEST_DOUBLE = /Stub|Mock|Fake/;
const NOT_INJECTED_BY_APPS = /Interceptor|Guard|Resolver|Adapter|Strategy|Handler|Factory|Config/;

interface PlannedUse extends Use {
  /** The classes whose providers it needs. */
  subjects: Subject[];
}

/** A part of another component injects its parent, and cannot stand alone. */
function standsAlone({ name, importedAs }: Declarable, { injection }: DerivationInput): boolean {
  const provided = new Set([...injection.providedBy(name), ...injection.providedBy(importedAs)]);
  return !injection
    .missingFor([name], provided)
    .some((token) => injection.isView(token) || injection.isProvidedByView(token));
}

/** `['Mat', 'Button']` for `MatButtonComponent`. */
function wordsOf({ name }: Declarable): string[] {
  return name.replace(/(Component|Directive)$/, '').split(/(?=[A-Z])/);
}

/** The plainest come first, and of those a button. */
function commonControls(all: readonly Declarable[]): Declarable[] {
  const rank = (own: Declarable): number =>
    wordsOf(own).length + (wordsOf(own).includes('Button') ? 0 : 2);
  return all
    .filter((own) => wordsOf(own).length <= 2)
    .filter((own) => COMMON_CONTROLS.includes(wordsOf(own).at(-1)?.toLowerCase() ?? ''))
    .sort((a, b) => rank(a) - rank(b));
}

function viewUses(input: DerivationInput): PlannedUse[] {
  const all = input.api.declarables
    .filter((own) => !TEST_DOUBLE.test(own.name) && standsAlone(own, input))
    // Its standalone version needs no NgModule, and so less setup.
    .sort((a, b) => Number(b.importedAs === b.name) - Number(a.importedAs === a.name))
    .sort((a, b) => Number(b.isComponent) - Number(a.isComponent));
  const shown = input.samples
    .filter(({ isOptional }) => !isOptional)
    .slice(0, MAX_SAMPLES)
    .flatMap((sample) => elementsIn(sample).map((element) => ({ element, sample })))
    .slice(0, MAX_ELEMENTS);

  const uses = new Map<string, PlannedUse>();
  const add = (
    own: Declarable,
    isMain: boolean,
    element?: TemplateElement,
    sample?: Sample,
  ): void => {
    if (uses.size >= MAX_VIEWS || uses.has(own.selector) || !element) return;
    const proof = probeOf(own, element, sample, input);
    const subjects = [{ name: own.name, importedAs: own.importedAs, isMain }];
    if (proof) uses.set(own.selector, { kind: 'view', subject: own.name, isMain, proof, subjects });
  };
  for (const { element, sample } of shown) {
    const own = uses.size === 0 ? all.find((other) => matchOf(other, element)) : undefined;
    if (own) add(own, true, element, sample);
  }
  for (const own of all.filter(({ name }) => isNamedLike(name, input.name)))
    add(own, uses.size === 0, elementFor(own));
  const controls = commonControls(all);
  if (controls[0] && all.length > MIN_SUITE_SIZE)
    add(controls[0], uses.size === 0, elementFor(controls[0]));
  if (uses.size === 0) for (const own of [...controls, ...all]) add(own, false, elementFor(own));
  return [...uses.values()];
}

function serviceUses(input: DerivationInput, hasView: boolean): PlannedUse[] {
  const docs = input.samples.map(({ code }) => code).join('\n');
  const position = (name: string): number => {
    const isInjected = (at: number): boolean =>
      /(inject\(|: ?)$/.test(docs.slice(Math.max(0, at - 8), at));
    return (
      offsetsOf(name, docs).find(
        (at) => isInjected(at) && !docs.slice(0, at).endsWith('provide: '),
      ) ?? Infinity
    );
  };
  const services = input.api.exports
    .filter(({ kind, name, declaration }) => {
      const isAbstract = declaration && classOf(declaration)?.abstract;
      if (isDeprecated(declaration?.comment ?? '')) return false;
      return kind === 'service' && !isAbstract && !NOT_INJECTED_BY_APPS.test(name);
    })
    .map((own) => ({ ...own, at: position(own.name), isNamed: isNamedLike(own.name, input.name) }))
    .filter(({ name, at }) => at < Infinity || !input.injection.isProvidedByView(name))
    .sort((a, b) => Number(b.isNamed) - Number(a.isNamed) || a.at - b.at || 0);
  const main = services.filter(({ at, isNamed }) => at < Infinity || (isNamed && !hasView));
  // A library with components has many services that only those use.
  const chosen = main.length > 0 || hasView ? main : services;
  return chosen.slice(0, MAX_SERVICES).map(({ name, module }, at) => {
    const isMain = main.length > 0 && at === 0;
    return {
      kind: 'service',
      subject: name,
      isMain,
      subjects: [{ name, isMain: main.length > 0 }],
      proof: {
        uses: { [module]: [name] },
        run: `inject(${name});\nreturn 'injected';`,
        expect: [{ selector: 'output', text: 'injected', says: `${name} can be injected` }],
        isTrial: true,
      },
    };
  });
}

export function angularUses(input: DerivationInput): PlannedUse[] {
  const views = viewUses(input);
  const all = [
    ...views,
    ...serviceUses(
      input,
      views.some(({ isMain }) => isMain),
    ),
  ];
  return all.sort((a, b) => Number(b.isMain) - Number(a.isMain));
}
