// A production build downloads the web fonts that an app links, so it fails without the network.
import { posix } from 'node:path';
import { DomUtils, parseDocument } from 'htmlparser2';
import { styleImports } from '../code/stylesheet.js';
import { slug } from '../system/text.js';
import { packageDirectory } from '../workspace/packages.js';
import { isFile } from '../system/paths.js';
import type { Workspace } from '../workspace/workspace.js';
import { parseSteps, type Repair, type StepInput } from './schema.js';

/** What Angular's builder prints then. */
export const FONT_FAILURE = 'Inlining of fonts failed';

const FONT_HOSTS = ['fonts.googleapis.com', 'fonts.gstatic.com'];
const STYLE_EXTENSIONS = ['.css', '.scss', '.less'];
const WEIGHTS = ['100', '200', '300', '400', '500', '600', '700', '800', '900'];

/** A font as a package ships it. */
export interface PackagedFont {
  package: string;
  stylesheets: string[];
}

function parsed(url: string): URL | undefined {
  return URL.canParse(url, 'https://app.invalid') ? new URL(url, 'https://app.invalid') : undefined;
}

/** The URLs of Google Fonts that a page links or a stylesheet imports. */
export function fontUrlsIn(file: string, text: string): string[] {
  const extension = posix.extname(file);
  const links =
    extension === '.html' ? DomUtils.getElementsByTagName('link', parseDocument(text)) : [];
  const imports = STYLE_EXTENSIONS.includes(extension) ? styleImports(file, text) : [];
  return [
    ...links.map(({ attribs }) => attribs.href ?? ''),
    ...imports.map(({ specifier }) => specifier),
  ].filter((url) => FONT_HOSTS.includes(parsed(url)?.hostname ?? ''));
}

export function packagedFontsFor(url: string): PackagedFont[] {
  const families = parsed(url)?.searchParams.getAll('family') ?? [];
  return families
    .flatMap((list) => list.split('|'))
    .map((family) => {
      const [name = '', variants = ''] = family.split(':');
      const id = slug(name.toLowerCase());
      // An icon font needs its classes too, which Fontsource leaves out.
      if (id.startsWith('material-icons')) {
        const style = id.slice('material-icons-'.length) || 'filled';
        return { package: 'material-icons', stylesheets: [`iconfont/${style}.css`] };
      }
      if (id.startsWith('material-symbols-')) {
        const style = id.slice('material-symbols-'.length);
        return { package: '@material-symbols/font-400', stylesheets: [`${style}.css`] };
      }
      const weights = WEIGHTS.filter((weight) => weight === '400' || variants.includes(weight));
      return { package: `@fontsource/${id}`, stylesheets: weights.map((own) => `${own}.css`) };
    });
}

/** Once the font's package is installed. A link may ask for weights that the font does not have. */
export function fontStylesheets(font: PackagedFont, { root }: Workspace): StepInput[] {
  const folder = packageDirectory(root, font.package);
  return font.stylesheets
    .filter((file) => folder !== undefined && isFile(`${folder}/${file}`))
    .map((file) => ({ kind: 'stylesheet', path: `${font.package}/${file}` }));
}

export function removalOf(file: string, url: string): StepInput {
  return file.endsWith('.html')
    ? { kind: 'remove-links', file, addresses: [url] }
    : { kind: 'css-replace', file, module: url, css: '' };
}

/** For a link that is not ours to change, such as one in a package's stylesheet. */
export function fontInliningRepairs({ project }: Workspace): Repair[] {
  if (typeof project.options.optimization === 'boolean') return [];
  const path = [...project.targetsPath, 'build', 'configurations', 'production', 'optimization'];
  const steps = parseSteps([
    { kind: 'json', file: project.configFile, path: [...path, 'fonts'], value: false },
  ]);
  const says = 'A web font could not be downloaded, so the build leaves it to the browser.';
  return [{ id: 'no-font-inlining', when: FONT_FAILURE, says, steps }];
}
