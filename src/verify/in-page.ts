// Each of these functions is serialized and run in the browser, so it cannot use anything outside
// its body.
import type { Expectation } from '../recipes/schema.js';

export interface Measurement {
  holds: boolean;
  value: string;
}

/** A prerendered page has the attribute too, but only a running app marks the element. */
export function hasStarted(): boolean {
  return [...document.querySelectorAll('[ng-version]')].some((root) => '__ngContext__' in root);
}

/** Whether the app shows any text, image or control. */
export function showsSomething(): boolean {
  const isSeen = (element: Element): boolean => {
    const hasText = [...element.childNodes].some(
      (node) => node.nodeType === Node.TEXT_NODE && node.textContent?.trim(),
    );
    if (!hasText && !element.matches('img, svg, canvas, video, iframe, input, select, textarea')) {
      return false;
    }
    const { width, height } = element.getBoundingClientRect();
    const options = { opacityProperty: true, visibilityProperty: true };
    return width > 0 && height > 0 && element.checkVisibility(options);
  };
  const holdsSeen = (element: Element): boolean =>
    isSeen(element) ||
    [...element.children, ...(element.shadowRoot?.children ?? [])].some(holdsSeen);
  return [...document.querySelectorAll('[ng-version]')].some(holdsSeen);
}

export function mountProbe([key, label]: readonly [string, string]): Promise<Element> {
  const { famPlayground } = globalThis as unknown as {
    famPlayground: { mount: (key: string, label: string) => Promise<Element> };
  };
  return famPlayground.mount(key, label);
}

/** What a probe throws in an app that has no providers. Empty where it runs there too. */
export function errorWithoutProviders(key: string): Promise<string> {
  const { famPlayground } = globalThis as unknown as {
    famPlayground: { runAlone: (key: string) => Promise<void> };
  };
  return famPlayground.runAlone(key).then(() => '', String);
}

/** The page's requests for files below `base`. */
export function requestedFiles(base: string): { path: string; status: number }[] {
  const entries = performance.getEntriesByType('resource') as PerformanceResourceTiming[];
  return entries
    .filter(({ name }) => name.startsWith(base))
    .map(({ name, responseStatus }) => ({
      path: new URL(name).pathname.slice(new URL(base).pathname.length),
      status: responseStatus,
    }));
}

export function measure(
  host: Element,
  { selector, anywhere, text, style, font, paints, themeVariables }: Expectation,
): Measurement {
  const below = (root: ParentNode): Element[] =>
    [...root.querySelectorAll('*')].flatMap((own) => [
      own,
      ...(own.shadowRoot ? below(own.shadowRoot) : []),
    ]);
  const element = anywhere
    ? [...below(host), ...below(document.body)].find((own) => own.matches(selector))
    : host.querySelector(`:scope ${selector}`);
  if (!element) return { holds: false, value: `nothing matches ${selector}` };
  const computed = getComputedStyle(element);
  const content = element.textContent?.trim() ?? '';
  if (text !== undefined && !content.includes(text)) {
    return { holds: false, value: `the text is "${content}"` };
  }
  if (themeVariables?.every((name) => computed.getPropertyValue(name) === '')) {
    return { holds: false, value: `no theme sets ${themeVariables.join(' or ')}` };
  }
  if (font !== undefined) {
    const bare = (family: string): string => family.replace(/["']/g, '').trim();
    const family = bare(computed.fontFamily.split(',')[0] ?? '');
    if (family !== font) return { holds: false, value: `the font is ${family}` };
    const faces: FontFace[] = [];
    document.fonts.forEach((face) => faces.push(face));
    if (!faces.some((face) => bare(face.family) === family && face.status === 'loaded')) {
      return { holds: false, value: `the font ${family} is not loaded` };
    }
  }
  if (paints !== undefined) {
    const { width, height } = element as HTMLCanvasElement;
    const context = width * height > 0 ? (element as HTMLCanvasElement).getContext('2d') : null;
    const pixels = new Uint32Array(context?.getImageData(0, 0, width, height).data.buffer ?? []);
    const [red, green, blue] = paints.match(/\w\w/g) ?? [];
    const wanted = parseInt(`ff${blue}${green}${red}`, 16);
    // The area must be larger than a legend's swatch.
    if (pixels.filter((pixel) => pixel === wanted).length < 1000) {
      return { holds: false, value: `the canvas has no area of ${paints}` };
    }
  }
  if (!style) return { holds: true, value: content };
  const value = computed.getPropertyValue(style.property);
  const holds = value !== '' && value !== style.isNot && value === (style.is ?? value);
  return { holds, value: holds ? value : `${style.property} is ${value || 'not set'}` };
}

/** Describes a logged value in a way that stays the same from build to build. */
export function describeValue(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  return 'message' in value
    ? String(value.message)
    : `an object with ${Object.keys(value).slice(0, 4).join(', ') || 'no keys'}`;
}
