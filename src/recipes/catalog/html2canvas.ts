import type { RecipeDefinition } from '../definition.js';
import { allowCommonJs, appFile, file, install } from '../steps.js';
import { repositoryFiles } from './docs-urls.js';
import { html2canvasExample } from './examples.js';

const CAPTURE = String.raw`
import type { Options } from 'html2canvas';

const NEWER_COLOR = /\b(?:(?:ok)?l(?:ch|ab)|color)\([^()]*\)/g;
const COLORED = /color$|shadow$|^background-image$/;

/** html2canvas throws on colors such as oklch(), so its copy of the page gets them as rgba(). */
function convertColors(page: Document): void {
  const pixel = page.createElement('canvas').getContext('2d', { willReadFrequently: true })!;
  const toRgba = (color: string) => {
    pixel.clearRect(0, 0, 1, 1);
    pixel.fillStyle = color;
    pixel.fillRect(0, 0, 1, 1);
    const [red, green, blue, alpha] = Array.from(pixel.getImageData(0, 0, 1, 1).data);
    return 'rgba(' + [red, green, blue, alpha / 255].join() + ')';
  };
  const properties = Array.from(getComputedStyle(page.body)).filter((name) => COLORED.test(name));
  page.querySelectorAll<HTMLElement>('*').forEach((element) => {
    const style = getComputedStyle(element);
    element.style.setProperty('transition', 'none', 'important');
    for (const name of properties) {
      const value = style.getPropertyValue(name);
      const converted = value.replace(NEWER_COLOR, toRgba);
      if (converted !== value) element.style.setProperty(name, converted, 'important');
    }
  });
}

/** A picture of an element. It needs a browser, and html2canvas loads on the first call. */
export async function capture(element: HTMLElement, options?: Partial<Options>) {
  const { default: html2canvas } = await import('html2canvas');
  return html2canvas(element, { logging: false, onclone: convertColors, ...options });
}
`;

export const html2canvas: RecipeDefinition = {
  name: 'html2canvas',
  package: 'html2canvas',
  summary: 'Pictures of page elements',
  versions: '^1.4.0',
  docs: (version) =>
    repositoryFiles('niklasvh/html2canvas', `v${version}`, [
      'docs/getting-started.md',
      'docs/configuration.md',
    ]),

  recipe: ({ workspace, packages }) => {
    const path = appFile(workspace, 'capture.ts');
    return {
      steps: [
        ...install(packages),
        ...allowCommonJs(workspace, 'html2canvas'),
        file(path, CAPTURE),
      ],
      notes: [
        `To use it, call capture from ${path.slice(2)}: html2canvas alone throws on oklch() colors.`,
      ],
      proof: {
        example: html2canvasExample(path),
        uses: { [path]: ['capture'] },
        template:
          '<p style="width: 120px; background: #e91e63; color: oklch(0.97 0.02 20)">html2canvas</p>',
        run: "host.append(await capture(host.querySelector('p')));",
        expect: [
          {
            selector: 'canvas',
            paints: '#e91e63',
            says: 'an element with an oklch() color is captured',
          },
        ],
      },
    };
  },
};
