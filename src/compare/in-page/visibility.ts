// Finds what clips or covers an element. Part of the browser script that items.ts assembles.
import * as colorFunctions from './colors.js';
import type { Caches } from './elements.js';
import * as elements from './elements.js';

const { colorOf } = colorFunctions;
const { contextOf, isWithin, parentOf, rectangleOf, roleOf, textNodesOf } = elements;

type Rectangle = { left: number; top: number; right: number; bottom: number };

/** How much of a box is not clipped by its ancestors or the page's edges, allowing for scrolling. */
export function visibleShare(
  element: Element,
  box: Rectangle,
  caches: Caches,
): { clipped: number; onPage: number; isInView: boolean } {
  const axes = [
    { overflow: 'overflowX', from: 'left', to: 'right', scrolled: scrollX, size: innerWidth },
    { overflow: 'overflowY', from: 'top', to: 'bottom', scrolled: scrollY, size: innerHeight },
  ] as const;
  const result = { clipped: 1, onPage: 1, isInView: true };
  const [html, body] = [document.documentElement, document.body].map(
    (root) => contextOf(root, caches).style,
  ) as [CSSStyleDeclaration, CSSStyleDeclaration];
  for (const { overflow, from, to, scrolled, size } of axes) {
    let [start, end] = [box[from], box[to]];
    const middle = (start + end) / 2;
    const cut = (low: number, high: number): number => {
      const length = end - start;
      [start, end] = [Math.max(start, low), Math.min(end, high)];
      // A box that is larger than its container counts as visible if it fills the container.
      return Math.min(
        1,
        Math.max(0, end - start) / Math.max(1, Math.min(length, Math.max(high - low, 300))),
      );
    };
    let { position } = contextOf(element, caches).style;
    for (
      let outer: Element | null = element;
      outer && outer !== document.documentElement;
      outer = parentOf(outer)
    ) {
      const { style } = contextOf(outer, caches);
      const isEscaped =
        position === 'fixed' || (position === 'absolute' && style.position === 'static');
      if (outer !== element && isEscaped && style.transform === 'none') continue;
      position = style.position;
      const isViewport = outer === document.body && html[overflow] === 'visible';
      if (style[overflow] === 'visible' || isViewport || /^(inline|contents)$/.test(style.display))
        continue;
      const frame = outer.getBoundingClientRect();
      result.isInView &&= middle >= frame[from] && middle <= frame[to];
      const scrolls = /auto|scroll/.test(style[overflow]) && frame[to] - frame[from] > 8;
      const origin = frame[from] - (from === 'top' ? outer.scrollTop : outer.scrollLeft);
      if (scrolls && (end > origin || style.direction === 'rtl'))
        [start, end] = [frame[from], frame[to]];
      else result.clipped *= cut(frame[from], frame[to]);
    }
    const isLocked =
      position === 'fixed' ||
      /hidden|clip/.test((html[overflow] === 'visible' ? body : html)[overflow]);
    result.isInView &&= middle >= 0 && middle < size;
    // Users scroll down a page, but do not look for content to its side.
    if (result.clipped > 0)
      result.onPage *= isLocked
        ? cut(0, size)
        : cut(-scrolled, from === 'top' ? Infinity : size * 1.25);
  }
  return result;
}

export function coveringElement(
  element: Element,
  box: DOMRect,
  takesClicks: boolean,
  caches: Caches,
): Element | undefined {
  const [x, y] = [box.left + box.width / 2, box.top + box.height / 2];
  const top = (element.getRootNode() as Document).elementFromPoint(x, y);
  if (!top || isWithin(top, element) || contextOf(element, caches).style.pointerEvents === 'none')
    return undefined;
  const isOpaque = (style: CSSStyleDeclaration, opacity: number): boolean =>
    opacity * (style.backgroundImage === 'none' ? colorOf(style.backgroundColor, caches)[3] : 1) >=
    0.4;
  if (isWithin(element, top)) {
    const layers = ['::before', '::after'].map((part) => getComputedStyle(top, part));
    const isOverlaid = layers.some(
      (style) =>
        style.content !== 'none' &&
        /absolute|fixed/.test(style.position) &&
        isOpaque(style, Number(style.opacity)),
    );
    return isOverlaid ? top : undefined;
  }
  const text = rectangleOf(top, textNodesOf(top));
  let hides =
    takesClicks ||
    roleOf(top) === 'picture' ||
    (textNodesOf(top).length > 0 &&
      x > text.left &&
      x < text.right &&
      y > text.top &&
      y < text.bottom);
  for (
    let layer: Element | null = top;
    layer && !isWithin(element, layer);
    layer = parentOf(layer)
  ) {
    const { style, opacity } = contextOf(layer, caches);
    const { top: edge, height } = layer.getBoundingClientRect();
    // Scrolling reveals whatever is under a bar or a badge at the bottom of the screen.
    if (/fixed|sticky/.test(style.position) && edge > innerHeight / 2 && height < innerHeight / 4)
      return undefined;
    hides ||= isOpaque(style, opacity);
  }
  return hides ? top : undefined;
}
