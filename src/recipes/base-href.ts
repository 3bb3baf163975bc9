import { Parser } from 'htmlparser2';
import { fileText, type Workspace } from '../workspace/workspace.js';

export function baseHrefOf(html: string): string | undefined {
  let href: string | undefined;
  new Parser({
    onopentag: (tag, attributes) => void (tag === 'base' && (href ??= attributes.href)),
  }).end(html);
  return href;
}

/** The path that the production build is served under, with a slash at each end. */
export function basePath(workspace: Workspace): string {
  const { options, index } = workspace.project;
  const href =
    (options.baseHref as string | undefined) ?? baseHrefOf(fileText(workspace, index.file) ?? '');
  const origin = 'http://localhost';
  return URL.canParse(href ?? '', origin)
    ? new URL('.', new URL(href ?? '', origin)).pathname
    : '/';
}

/**
 * Docs write /assets/ for an app served at the root. Under another base href, the path must be
 * relative.
 */
export function belowBase(code: string, workspace: Workspace): string {
  return basePath(workspace) === '/' ? code : code.replaceAll("'/assets/", "'./assets/");
}

/** Code that declares `appUrl`. It reads the page, because each build may have another base. */
export const APP_URL = `// The app's URL, with its base href. A server has none.
const base = typeof document === 'undefined' ? undefined : new URL('.', document.baseURI);
const appUrl = base?.pathname === '/' ? base.origin : base?.href;`;
