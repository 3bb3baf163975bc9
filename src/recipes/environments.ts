// Reads the environment files that `fileReplacements` swaps for each build.
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import type * as Babel from '@babel/parser';
import type { Node } from '@babel/types';
import { fileText, type Workspace } from '../workspace/workspace.js';
import { replacementsOf } from '../workspace/replacements.js';

export interface Environment {
  /** The file that the app imports. */
  file: string;
  /** The paths, such as `auth0.domain`, that hold text in the file of every build. */
  settings: string[];
}

function textPaths(node: Node | null | undefined, path: string[]): string[] {
  if (node?.type === 'TSAsExpression' || node?.type === 'TSSatisfiesExpression') {
    return textPaths(node.expression, path);
  }
  if (node?.type === 'StringLiteral' || node?.type === 'TemplateLiteral') return [path.join('.')];
  if (node?.type !== 'ObjectExpression') return [];
  return node.properties.flatMap((property) =>
    property.type === 'ObjectProperty' && !property.computed && property.key.type === 'Identifier'
      ? textPaths(property.value, [...path, property.key.name])
      : [],
  );
}

/** Undefined where the file exports no `environment`. */
function settingsIn(text: string): string[] | undefined {
  // The parser is slow to load, and most runs never come here.
  const { parse } = createRequire(import.meta.url)('@babel/parser') as typeof Babel;
  try {
    const declared = parse(text, { sourceType: 'module', plugins: ['typescript'] })
      .program.body.flatMap((node) =>
        node.type === 'ExportNamedDeclaration' && node.declaration?.type === 'VariableDeclaration'
          ? node.declaration.declarations
          : [],
      )
      .find(({ id }) => id.type === 'Identifier' && id.name === 'environment');
    return declared && textPaths(declared.init, []);
  } catch (error) {
    // The build reports that file better than we could.
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

export function environmentOf(workspace: Workspace): Environment | undefined {
  const replacements = replacementsOf(workspace.project).flatMap((build) => [...build]);
  const file = replacements
    .map(([replaced]) => replaced)
    .find((path) => posix.basename(path) === 'environment.ts');
  const settings = file && settingsIn(fileText(workspace, file) ?? '');
  if (!file || !settings) return undefined;
  const others = replacements
    .filter(([replaced]) => replaced === file)
    .map(([, path]) => settingsIn(fileText(workspace, path) ?? '') ?? []);
  return { file, settings: settings.filter((path) => others.every((own) => own.includes(path))) };
}
