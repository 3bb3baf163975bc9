import { posix } from 'node:path';
import { fileText, type Workspace } from '../workspace/workspace.js';

const LOCAL_IMPORT = /@(?:use|forward|import)\s+(?:url\()?['"]([^'":]+)['"]/g;

function withoutComments(css: string): string {
  const stringOrComment = /("[^"\n]*"|'[^'\n]*'|url\([^)]*\))|\/\*[\s\S]*?\*\/|\/\/.*/g;
  return css.replace(stringOrComment, (_, kept: string | undefined) => kept ?? '');
}

/** The files that an import may mean, by the rules of CSS, Sass and Less. */
function candidates(from: string, target: string): string[] {
  const path = posix.join(posix.dirname(from), target);
  const partial = posix.join(posix.dirname(path), `_${posix.basename(path)}`);
  const extension = posix.extname(from);
  return [path, partial, ...[path, partial, `${path}/_index`].map((stem) => stem + extension)];
}

/** The app's own global stylesheets, leaving out those of packages. */
export function ownStylesheets(workspace: Workspace): string[] {
  return workspace.project.styles.filter(
    (path) => !path.includes('node_modules/') && fileText(workspace, path) !== undefined,
  );
}

/** The first global stylesheet, or file imported by one, whose code matches. */
export function findStylesheet(workspace: Workspace, pattern: RegExp): string | undefined {
  const files = new Set(ownStylesheets(workspace));
  for (const path of files) {
    const code = withoutComments(fileText(workspace, path) ?? '');
    if (pattern.test(code)) return path;
    for (const [, target = ''] of code.matchAll(LOCAL_IMPORT)) {
      const found = candidates(path, target).find(
        (file) => !file.includes('node_modules/') && fileText(workspace, file) !== undefined,
      );
      if (found) files.add(found);
    }
  }
  return undefined;
}
