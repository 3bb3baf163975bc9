import { posix } from 'node:path';
import { z } from 'zod';
import { HttpError, TransientError } from '../url.js';
import type { PoliteFetcher } from '../net/polite-fetcher.js';
import { gitRefOf } from './source-version.js';

const MAX_TREE_BYTES = 20_000_000;
const TREE = z.object({ tree: z.array(z.object({ path: z.string() })) });
const NOT_DOCS = /(^|\/)(\.[^/]*|node_modules|demos?|tests?|testing|fixtures|__\w+__)\//;
const LANGUAGE_SUFFIX = /\.([a-z]{2})(?:[-_][A-Z][A-Za-z]+)?\.mdx?$/;

interface RepositoryFile {
  repository: string;
  ref: string;
  path: string;
}

function fileAt(url: URL): RepositoryFile | undefined {
  const ref = gitRefOf(url);
  if (ref === undefined) return undefined;
  const [, owner, name, ...rest] = url.pathname.split('/');
  const below = rest.join('/');
  return {
    repository: `${owner}/${name}`,
    ref,
    path: below.slice(below.indexOf(ref) + ref.length + 1),
  };
}

/** For each top folder, the deepest folder that holds all of these files in it. */
function docsFolders(paths: readonly string[]): string[] {
  const byTop = new Map<string, string>();
  for (const path of paths) {
    // The README at a repository's root stands for its docs folder.
    const own = path.includes('/') ? posix.dirname(path) : 'docs';
    const [top = ''] = own.split('/');
    let folder = byTop.get(top) ?? own;
    while (!`${own}/`.startsWith(`${folder}/`)) folder = posix.dirname(folder);
    byTop.set(top, folder);
  }
  return [...byTop.values()];
}

/** Where GitHub lists the files of the commit that a URL is from. */
export function treeUrlOf(url: URL): URL | undefined {
  const file = fileAt(url);
  const tree = file && `${file.repository}/git/trees/${file.ref.replace('/', '%2F')}`;
  return tree ? new URL(`https://api.github.com/repos/${tree}?recursive=1`) : undefined;
}

/** The Markdown files in the same folders as the given ones, at the commit of `start`. */
export async function markdownBeside(
  start: URL,
  given: readonly URL[],
  language: string,
  fetcher: PoliteFetcher,
): Promise<URL[]> {
  const [file, treeUrl] = [fileAt(start), treeUrlOf(start)];
  if (!file || !treeUrl) return [];
  let paths: string[];
  try {
    const headers = { accept: 'application/vnd.github+json' };
    const { body } = await fetcher.get(treeUrl, { maxBytes: MAX_TREE_BYTES, headers });
    paths = TREE.parse(JSON.parse(body.toString())).tree.map(({ path }) => path);
  } catch (error) {
    fetcher.signal.throwIfAborted();
    if (error instanceof HttpError && error.status === 403)
      throw new TransientError("GitHub's hourly limit of requests was reached", false);
    if (error instanceof TransientError) throw error;
    return [];
  }
  const folders = docsFolders([start, ...given].flatMap((url) => fileAt(url)?.path ?? []));
  const root = start.href.slice(0, start.href.lastIndexOf(file.path));
  return paths
    .filter((path) => /\.mdx?$/.test(path))
    .filter((path) => language.startsWith(LANGUAGE_SUFFIX.exec(path)?.[1] ?? ''))
    .filter((path) =>
      folders.some(
        (folder) => path.startsWith(`${folder}/`) && !NOT_DOCS.test(path.slice(folder.length)),
      ),
    )
    .map((path) => new URL(root + path.split('/').map(encodeURIComponent).join('/')));
}
