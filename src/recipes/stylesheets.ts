import { posix } from 'node:path';
import { atRulesIn, styleImports, type AtRule } from '../code/stylesheet.js';
import { buildVariants } from '../workspace/configurations.js';
import { styleInput } from '../workspace/project.js';
import { fileCode } from '../workspace/sources.js';
import { fileText, type Workspace } from '../workspace/workspace.js';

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

/** Those of them that every build configuration loads. What goes into another reaches only some. */
export function sharedStylesheets(workspace: Workspace): string[] {
  const lists = buildVariants(workspace.project).map(({ styles = [] }) => styles.map(styleInput));
  return ownStylesheets(workspace).filter((path) => lists.every((list) => list.includes(path)));
}

/** These stylesheets and the app's own files that they import, each with its code. */
export function withImported(workspace: Workspace, entries: string[]): Map<string, string> {
  const files = new Map(entries.map((path) => [path, '']));
  for (const path of files.keys()) {
    const code = fileCode(workspace, path) ?? '';
    files.set(path, code);
    for (const { specifier } of styleImports(path, code)) {
      const found = candidates(path, specifier).find(
        (file) => !file.includes('node_modules/') && fileText(workspace, file) !== undefined,
      );
      if (found && !files.has(found)) files.set(found, '');
    }
  }
  return files;
}

/** The first global stylesheet, or file imported by one, that has such an at-rule. */
export function findStylesheet(
  workspace: Workspace,
  isWanted: (rule: AtRule) => boolean,
): string | undefined {
  const files = withImported(workspace, ownStylesheets(workspace));
  return [...files].find(([file, code]) => atRulesIn(file, code).some(isWanted))?.[0];
}

/** For `findStylesheet`: an at-rule that names a path which holds this text. */
export function loads(part: string): (rule: AtRule) => boolean {
  return ({ paths }) => paths.some((path) => path.includes(part));
}

/** Whether the code of a global stylesheet, or of a file imported by one, matches a recipe's pattern. */
export function stylesheetsMatch(workspace: Workspace, pattern: RegExp): boolean {
  const files = withImported(workspace, ownStylesheets(workspace));
  return [...files.values()].some((code) => pattern.test(code));
}
