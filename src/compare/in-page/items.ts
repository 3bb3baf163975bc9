// These functions are serialized into one browser script. They can use each other, but nothing
// else.
import type { Item, Role } from '../snapshot.js';

type Color = [red: number, green: number, blue: number, alpha: number];
type Rectangle = { left: number; top: number; right: number; bottom: number };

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

interface Caches {
  contexts: Map<Element, Context>;
  colors: Map<string, Color>;
  canvas: CanvasRenderingContext2D;
}

export interface ItemGlobals {
  /** The element for each item of the last snapshot. */
  famElements: Element[];
  /** Reads one element again. */
  famDescribe: (element: Element) => Item | undefined;
}

function parentOf(element: Element): Element | null {
  const host = (element.parentNode as ShadowRoot | null)?.host ?? null;
  return element.assignedSlot ?? element.parentElement ?? host;
}

function isWithin(element: Element | null, outer: Element): boolean {
  return element !== null && (element === outer || isWithin(parentOf(element), outer));
}

function nameOf(element: Element): string {
  const classes = [...element.classList].filter((name) => !name.startsWith('ng-')).slice(0, 2);
  return [element.localName + (element.id ? `#${element.id}` : ''), ...classes]
    .join('.')
    .slice(0, 80);
}

/** Converts a CSS color to RGBA. A canvas understands every CSS color space. */
function colorOf(css: string, { colors, canvas }: Caches): Color {
  if (!colors.has(css)) {
    canvas.clearRect(0, 0, 1, 1);
    canvas.fillStyle = css;
    canvas.fillRect(0, 0, 1, 1);
    const [red = 0, green = 0, blue = 0, alpha = 0] = canvas.getImageData(0, 0, 1, 1).data;
    colors.set(css, [red, green, blue, alpha / 255]);
  }
  return colors.get(css) as Color;
}

function blend(top: Color, below: Color, opacity: number = 1): Color {
  const mix = (at: 0 | 1 | 2): number => below[at] + (top[at] - below[at]) * top[3] * opacity;
  return [mix(0), mix(1), mix(2), 1];
}

/** The contrast ratio, as WCAG defines it. */
function contrastOf(...colors: [Color, Color]): number {
  const linear = (value: number): number =>
    value <= 10 ? value / 3294 : ((value / 255 + 0.055) / 1.055) ** 2.4;
  const luminances = colors.map(
    ([red, green, blue]) =>
      0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue) + 0.05,
  );
  return Math.max(...luminances) / Math.min(...luminances);
}

function contextOf(element: Element, caches: Caches): Context {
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

function roleOf(element: Element): Role | undefined {
  const controls =
    'button, input:not([type=hidden]), select, textarea, summary, [role=button], [role=tab], [role=checkbox], [role=switch], [role=combobox]';
  if (element.matches(controls)) return 'control';
  if (element.matches('a[href]')) return 'link';
  if (element.matches('h1, h2, h3, h4, h5, h6, [role=heading]')) return 'heading';
  if (element.matches('img, svg, canvas, video, iframe, progress, meter')) return 'picture';
  return element.localName === 'li' ? 'list item' : undefined;
}

function textNodesOf(element: Element): ChildNode[] {
  if (element.matches('textarea, select')) return [];
  return [...element.childNodes].filter(
    (node) => node.nodeType === Node.TEXT_NODE && node.textContent?.trim(),
  );
}

/** The rectangle of the element's own text, or else of the element. */
function rectangleOf(element: Element, nodes: ChildNode[]): DOMRect {
  const range = document.createRange();
  if (nodes[0]) range.selectNodeContents(nodes[0]);
  const own = (nodes[0] ? range : element).getBoundingClientRect();
  if (own.width * own.height > 0 || nodes[0]) return own;
  // A link around a floated or positioned child has no box of its own.
  const inner = [...element.children].map((child) => child.getBoundingClientRect());
  return inner.find(({ width, height }) => width * height > 0) ?? own;
}

/** How much of a box is not clipped by its ancestors or the page's edges, allowing for scrolling. */
function visibleShare(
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

function coveringElement(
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

function hasOutline(element: Element, caches: Caches): boolean {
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

function looksLike(role: Role, element: Element, caches: Caches): boolean {
  const { style } = contextOf(element, caches);
  const around = [parentOf(element) ?? element, document.body].map(
    (outer) => contextOf(outer, caches).style,
  ) as [CSSStyleDeclaration, CSSStyleDeclaration];
  const isBolder = (other: CSSStyleDeclaration): boolean =>
    Number(style.fontWeight) >= Number(other.fontWeight) + 100;
  switch (role) {
    case 'heading':
      return around.some(
        (other) =>
          isBolder(other) || parseFloat(style.fontSize) >= parseFloat(other.fontSize) * 1.08,
      );
    case 'list item':
      return (
        style.display === 'list-item' &&
        (style.listStyleType !== 'none' || style.listStyleImage !== 'none')
      );
    case 'link':
      return (
        style.textDecorationLine !== 'none' ||
        around.some((other) => other.color !== style.color) ||
        isBolder(around[0]) ||
        hasOutline(element, caches) ||
        !element.textContent?.trim()
      );
    case 'control':
      return element.matches('[type=checkbox], [type=radio], [type=range], [type=file], summary')
        ? style.appearance !== 'none' ||
            hasOutline(element, caches) ||
            element.localName === 'summary'
        : hasOutline(element, caches);
    default:
      return true;
  }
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
  parentOf,
  isWithin,
  nameOf,
  colorOf,
  blend,
  contrastOf,
  contextOf,
  roleOf,
  textNodesOf,
  rectangleOf,
  visibleShare,
  coveringElement,
  hasOutline,
  looksLike,
  describe,
  endAnimations,
  readItems,
];

export const END_ANIMATIONS = `(${String(endAnimations)})()`;
/** A browser expression that returns the page's items and the URLs of its links. */
export const READ_ITEMS = `(() => { ${SCRIPT_FUNCTIONS.map(String).join('\n')}\nreturn readItems(); })()`;
