// Each of these functions is serialized and run in the browser, so it cannot use anything outside
// its body.
import type { Item } from '../snapshot.js';
import type { ItemGlobals } from './items.js';

export interface StyleRule {
  selector: string;
  declarations: string;
  /** The longhand properties that it sets. */
  properties: string[];
  /** The cascade layer, or '' outside any. */
  layer: string;
}

interface RuleGlobals extends ItemGlobals {
  famRules: { style: CSSStyleDeclaration; selector: string }[];
}

/** An element's state while one rule is disabled. */
export interface RuleTrial {
  rule: number;
  item: Item | undefined;
}

/** Every style rule of the page, as JSON. The functions below take indexes into this list. */
export function readRules(): string {
  const rules: StyleRule[] = [];
  const famRules: RuleGlobals['famRules'] = [];
  const walk = (holder: { cssRules: CSSRuleList }, parent: string, layer: string): void => {
    for (const rule of holder.cssRules) {
      if (rule instanceof CSSKeyframesRule) continue;
      const { selectorText, style } = rule as Partial<CSSStyleRule>;
      const nested = selectorText?.replaceAll('&', `:is(${parent})`) ?? parent;
      if (style && nested !== '') {
        // Angular's scoping attributes change from build to build.
        const selector = nested.replace(/\[_ng(content|host)-[\w-]+\]/g, '');
        rules.push({ selector, declarations: style.cssText, properties: [...style], layer });
        famRules.push({ style, selector: nested });
      }
      const inner = rule instanceof CSSImportRule ? rule.styleSheet : rule;
      const name = rule instanceof CSSLayerBlockRule ? rule.name : layer;
      try {
        if (inner && 'cssRules' in inner) walk(inner, nested, name);
      } catch {
        // A sheet from another origin cannot be read.
      }
    }
  };
  for (const sheet of [...document.styleSheets, ...document.adoptedStyleSheets]) {
    try {
      walk(sheet, '', '');
    } catch {
      // A sheet from another origin cannot be read.
    }
  }
  Object.assign(window, { famRules });
  return JSON.stringify(rules);
}

/** The candidate rules that change the computed style of some element on the page. */
export function effectiveRules(candidates: number[]): number[] {
  const { famRules, famDescribe } = window as unknown as RuleGlobals;
  return candidates.filter((at) => {
    const { style, selector } = famRules[at] as RuleGlobals['famRules'][number];
    const properties = [...style].filter((name) => !name.startsWith('--'));
    let elements: Element[];
    try {
      elements = properties.length > 0 ? [...document.querySelectorAll(selector)].slice(0, 40) : [];
    } catch {
      return false;
    }
    if (elements.length === 0) return false;
    const computed = (): string =>
      elements
        .map((element) => getComputedStyle(element))
        .flatMap((own) => properties.map((name) => own.getPropertyValue(name)))
        .join();
    const [saved, withRule] = [style.cssText, computed()];
    style.cssText = '';
    // This also ends any transition that the change has started.
    famDescribe(document.body);
    const without = computed();
    style.cssText = saved;
    famDescribe(document.body);
    return without !== withRule;
  });
}

/**
 * Disables in turn each candidate rule that matches the item, an ancestor, or the element that
 * covers it.
 */
export function tryWithoutRules([index, candidates]: [number, number[]]): RuleTrial[] {
  const MAX_TRIALS = 40;
  const { famRules, famElements, famDescribe } = window as unknown as RuleGlobals;
  const element = famElements[index];
  if (!element) return [];
  const { left, top, width, height } = element.getBoundingClientRect();
  const cover = document.elementFromPoint(left + width / 2, top + height / 2);
  const distanceOf = (at: number): number => {
    const selector = (famRules[at]?.selector ?? '').replace(/(?<=[^\s,])::?(before|after)\b/g, '');
    try {
      const match = element.closest(selector);
      if (!match) return cover?.closest(selector) ? 1000 : -1;
      let distance = 0;
      for (let inner: Element = element; inner !== match; inner = inner.parentElement ?? match)
        distance++;
      return distance;
    } catch {
      return -1;
    }
  };
  return candidates
    .map((rule) => ({ rule, distance: distanceOf(rule) }))
    .filter(({ distance }) => distance >= 0)
    .sort((a, b) => a.distance - b.distance || b.rule - a.rule)
    .slice(0, MAX_TRIALS)
    .map(({ rule }) => {
      const { style } = famRules[rule] as RuleGlobals['famRules'][number];
      const saved = style.cssText;
      style.cssText = '';
      const item = famDescribe(element);
      style.cssText = saved;
      return { rule, item };
    });
}
