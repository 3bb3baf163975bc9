// Reads one element and what it inherits. Part of the browser script that items.ts assembles.
import type { Role } from '../snapshot.js';
import type { Color, ColorCache } from './colors.js';
import * as colorFunctions from './colors.js';

const { blend, colorOf, contrastOf } = colorFunctions;

/** The state that an element inherits from its ancestors. */
interface Context {
  style: CSSStyleDeclaration;
  path: string;
  opacity: number;
  isBlurred: boolean;
  isClippedAway: boolean;
  isInApp: boolean;
  /** Undefined if an image shows through. */
  background: Color | undefined;
}

export interface Caches extends ColorCache {
  contexts: Map<Element, Context>;
}

export function parentOf(element: Element): Element | null {
  const host = (element.parentNode as ShadowRoot | null)?.host ?? null;
  return element.assignedSlot ?? element.parentElement ?? host;
}

export function isWithin(element: Element | null, outer: Element): boolean {
  return element !== null && (element === outer || isWithin(parentOf(element), outer));
}

export function nameOf(element: Element): string {
  const classes = [...element.classList].filter((name) => !name.startsWith('ng-')).slice(0, 2);
  return [element.localName + (element.id ? `#${element.id}` : ''), ...classes]
    .join('.')
    .slice(0, 80);
}

export function contextOf(element: Element, caches: Caches): Context {
  const known = caches.contexts.get(element);
  if (known) return known;
  const parent = parentOf(element);
  const outer = parent ? contextOf(parent, caches) : undefined;
  const style = getComputedStyle(element);
  const isDark =
    !outer && style.colorScheme.includes('dark') && !style.colorScheme.includes('light');
  const behind: Color | undefined = outer
    ? outer.background
    : isDark
      ? [18, 18, 18, 1]
      : [255, 255, 255, 1];
  const own = colorOf(style.backgroundColor, caches);
  const { filter, clipPath } = style;
  const context: Context = {
    style,
    path: element === document.body || !outer ? '' : `${outer.path}/${element.localName}`,
    opacity:
      (outer?.opacity ?? 1) *
      Number(style.opacity) *
      Number(/opacity\(([\d.]+)/.exec(filter)?.[1] ?? 1),
    isBlurred: Boolean(outer?.isBlurred) || Number(/blur\(([\d.]+)/.exec(filter)?.[1]) >= 2,
    isClippedAway:
      Boolean(outer?.isClippedAway) ||
      /^(inset\((?:[5-9]\d|100)%|inset\(0px 100%|circle\(0(px|%))/.test(clipPath) ||
      (style.position === 'absolute' &&
        /^rect\(([01]px,? ?){4}\)/.test(style.getPropertyValue('clip'))),
    isInApp: Boolean(outer?.isInApp) || element.hasAttribute('ng-version'),
    background:
      style.backgroundImage !== 'none'
        ? undefined
        : own[3] === 1
          ? own
          : behind && blend(own, behind),
  };
  caches.contexts.set(element, context);
  return context;
}

export function roleOf(element: Element): Role | undefined {
  const controls =
    'button, input:not([type=hidden]), select, textarea, summary, [role=button], [role=tab], [role=checkbox], [role=switch], [role=combobox]';
  if (element.matches(controls)) return 'control';
  if (element.matches('a[href]')) return 'link';
  if (element.matches('h1, h2, h3, h4, h5, h6, [role=heading]')) return 'heading';
  if (element.matches('img, svg, canvas, video, iframe, progress, meter')) return 'picture';
  return element.localName === 'li' ? 'list item' : undefined;
}

export function textNodesOf(element: Element): ChildNode[] {
  if (element.matches('textarea, select')) return [];
  return [...element.childNodes].filter(
    (node) => node.nodeType === Node.TEXT_NODE && node.textContent?.trim(),
  );
}

/** The rectangle of the element's own text, or else of the element. */
export function rectangleOf(element: Element, nodes: ChildNode[]): DOMRect {
  const range = document.createRange();
  if (nodes[0]) range.selectNodeContents(nodes[0]);
  const own = (nodes[0] ? range : element).getBoundingClientRect();
  if (own.width * own.height > 0 || nodes[0]) return own;
  // A link around a floated or positioned child has no box of its own.
  const inner = [...element.children].map((child) => child.getBoundingClientRect());
  return inner.find(({ width, height }) => width * height > 0) ?? own;
}

export function hasOutline(element: Element, caches: Caches): boolean {
  const { style, background } = contextOf(element, caches);
  const behind = contextOf(parentOf(element) ?? element, caches).background;
  const hasBorder = ['top', 'right', 'bottom', 'left'].some(
    (side) =>
      parseFloat(style.getPropertyValue(`border-${side}-width`)) > 0 &&
      colorOf(style.getPropertyValue(`border-${side}-color`), caches)[3] > 0,
  );
  const isFilled =
    background && behind
      ? contrastOf(background, behind) > 1.03
      : style.backgroundImage !== 'none' || colorOf(style.backgroundColor, caches)[3] > 0;
  return hasBorder || isFilled || style.boxShadow !== 'none';
}
