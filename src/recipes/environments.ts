// Reads the environment files that `fileReplacements` swaps for each build.
import { posix } from 'node:path';
import type { Node } from '@babel/types';
import { tryParse } from '../code/source.js';
import { entryPoints } from '../workspace/configurations.js';
import { fileText, type Workspace } from '../workspace/workspace.js';

export interface Environment {
  /** The file that the app imports. */
  file: string;
  /** The paths, such as `auth0.domain`, that have a string value in every environment file. */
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
function settingsIn(workspace: Workspace, file: string): string[] | undefined {
  const declared = tryParse(file, fileText(workspace, file) ?? '')
    ?.program.body.flatMap((node) =>
      node.type === 'ExportNamedDeclaration' && node.declaration?.type === 'VariableDeclaration'
        ? node.declaration.declarations
        : [],
    )
    .find(({ id }) => id.type === 'Identifier' && id.name === 'environment');
  return declared && textPaths(declared.init, []);
}

export function environmentOf(workspace: Workspace): Environment | undefined {
  const replacements = entryPoints(workspace.project).flatMap((entry) =>
    Object.entries(entry.replacements),
  );
  const file = replacements
    .map(([replaced]) => replaced)
    .find((path) => posix.basename(path) === 'environment.ts');
  const settings = file && settingsIn(workspace, file);
  if (!file || !settings) return undefined;
  const others = replacements
    .filter(([replaced]) => replaced === file)
    .map(([, path]) => settingsIn(workspace, path) ?? []);
  return { file, settings: settings.filter((path) => others.every((own) => own.includes(path))) };
}
