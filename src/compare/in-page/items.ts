// These functions, and all that the imported modules export, are serialized into one browser script.
// They can use each other, but nothing else.
import type { Item } from '../snapshot.js';
import * as appearance from './appearance.js';
import type { Color } from './colors.js';
import * as colorFunctions from './colors.js';
import type { Caches } from './elements.js';
import * as elements from './elements.js';
import * as visibility from './visibility.js';

// A test runner or a bundler may rename a named import inside a function. A constant keeps its name.
const { looksLike } = appearance;
const { blend, colorOf, contrastOf } = colorFunctions;
const { contextOf, nameOf, parentOf, rectangleOf, roleOf, textNodesOf } = elements;
const { coveringElement, visibleShare } = visibility;

export interface ItemGlobals {
  /** The element for each item of the last snapshot. */
  famElements: Element[];
  /** Reads one element again. */
  famDescribe: (element: Element) => Item | undefined;
}

function describe(element: Element, caches: Caches): Item | undefined {
  const nodes = textNodesOf(element);
  const isEmpty = element.childNodes.length === 0 && element.classList.length > 0;
  // An icon font draws through a pseudo-element.
  const isIcon = (): boolean => /^"(?!\s*")/.test(getComputedStyle(element, '::before').content);
  const role =
    roleOf(element) ?? (nodes.length > 0 ? 'text' : isEmpty && isIcon() ? 'picture' : undefined);
  if (!role) return undefined;
  const { style, path, opacity, background, isBlurred, isClippedAway, isInApp } = contextOf(
    element,
    caches,
  );
  const label = ['alt', 'placeholder', 'aria-label']
    .map((name) => element.getAttribute(name))
    .find(Boolean);
  const value =
    element.matches('input:not([type=password]), textarea') && (element as HTMLInputElement).value;
  const words = nodes.map((node) => node.textContent).join(' ') || value || label || '';
  const box = rectangleOf(element, nodes);
  let drawn: Element | null = element;
  while (drawn && contextOf(drawn, caches).style.display === 'contents') drawn = parentOf(drawn);
  const isHidden =
    !drawn?.checkVisibility({ visibilityProperty: true }) ||
    opacity < 0.1 ||
    isClippedAway ||
    box.width < 1.5 ||
    box.height < 1.5;
  const { clipped, onPage, isInView } = isHidden
    ? { clipped: 0, onPage: 0, isInView: false }
    : visibleShare(element, box, caches);
  const takesInput = role === 'control' || role === 'link';
  const cover = isInView ? coveringElement(element, box, takesInput, caches) : undefined;
  const textColor = colorOf(style.webkitTextFillColor, caches);
  const hasText = nodes.length > 0 || (Boolean(value) && element.matches(':read-write'));
  const image = element instanceof HTMLImageElement ? element : undefined;
  return {
    path,
    name: nameOf(element),
    role,
    text: words.replace(/\s+/g, ' ').trim().slice(0, 200),
    box: [box.left + scrollX, box.top + scrollY, box.width, box.height].map(
      Math.round,
    ) as Item['box'],
    shown: Math.round(clipped * onPage * 100) / 100,
    hiddenBy: isHidden ? 'style' : clipped < 0.5 ? 'clipping' : onPage < 0.5 ? 'edge' : undefined,
    coveredBy: cover && nameOf(cover),
    contrast:
      hasText && background
        ? Math.round(contrastOf(blend(textColor, background, opacity), background) * 10) / 10
        : undefined,
    fontSize: hasText ? Math.round(Math.min(parseFloat(style.fontSize), box.height)) : undefined,
    isBlurred,
    looksLikeRole: looksLike(role, element, caches),
    isUsable: takesInput
      ? style.pointerEvents !== 'none' &&
        !element.matches(':disabled') &&
        !element.closest('[inert]')
      : !image?.complete || image.naturalWidth > 0,
    isInApp,
    style: [
      style.font,
      style.color,
      background?.map(Math.round),
      style.textDecorationLine,
      role === 'text' || style.borderBottomWidth,
      role === 'text' || style.borderRadius,
    ].join(),
  };
}

/** Moves each animation to its end, or an endless one to its start. */
function endAnimations(): void {
  for (const animation of document.getAnimations()) {
    try {
      animation.finish();
    } catch {
      animation.pause();
      animation.currentTime = 0;
    }
  }
}

/** Returns JSON, because a string transfers from the page faster than an object. */
function readItems(): string {
  const MAX_ITEMS = 4000;
  const canvas = document
    .createElement('canvas')
    .getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  const colors = new Map<string, Color>();
  const caches: Caches = { contexts: new Map(), colors, canvas };
  const [items, famElements, links]: [Item[], Element[], Set<string>] = [[], [], new Set()];
  const visit = (element: Element): void => {
    if (element.matches('script, style, template, noscript')) return;
    if (element instanceof HTMLAnchorElement && !element.hasAttribute('download'))
      links.add(element.href);
    const item = items.length < MAX_ITEMS ? describe(element, caches) : undefined;
    if (item) famElements[items.push(item) - 1] = element;
    if (element.matches('svg, select')) return;
    for (const child of [...(element.shadowRoot?.children ?? []), ...element.children])
      visit(child);
  };
  endAnimations();
  visit(document.body);
  const famDescribe: ItemGlobals['famDescribe'] = (element) => {
    endAnimations();
    return describe(element, { contexts: new Map(), colors, canvas });
  };
  Object.assign(window, { famElements, famDescribe });
  return JSON.stringify({ items, links: [...links] });
}

const SCRIPT_FUNCTIONS = [
  ...Object.values(colorFunctions),
  ...Object.values(elements),
  ...Object.values(visibility),
  ...Object.values(appearance),
  describe,
  endAnimations,
  readItems,
];

export const END_ANIMATIONS = `(${String(endAnimations)})()`;
/** A browser expression that returns the page's items and the URLs of its links. */
export const READ_ITEMS = `(() => { ${SCRIPT_FUNCTIONS.map(String).join('\n')}\nreturn readItems(); })()`;
