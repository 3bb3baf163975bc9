// Installers add Angular's own providers even if the app has them. The later call wins, so it would
// override the app's choice of HTTP back end or animations.
import type { CallExpression, Node } from '@babel/types';
import { scriptUses, type Usage } from '../../code/references.js';
import { calleeOf, nodesIn, rangeOf, textOf, tryParse, type Source } from '../../code/source.js';
import { importsOf } from '../../code/type-imports.js';
import { usedNames } from '../../code/usage.js';
import { ANIMATIONS, HTTP_CLIENT } from '../../recipes/steps.js';
import { outline, type Group } from '../../undo/outline.js';
import { cutItem } from '../../undo/splice.js';
import { appSources } from '../../workspace/sources.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { FileChanges } from './changes.js';

/**
 * Whether a provider call adds no feature. A call with an interceptor, for example, is needed by
 * the library.
 */
function isPlainProviderCall(node: Node | null): node is CallExpression {
  if (node?.type !== 'CallExpression') return false;
  return node.arguments.every(
    (feature) =>
      feature.type === 'StringLiteral' ||
      ['withFetch', 'withXhr'].includes(calleeOf(feature) ?? ''),
  );
}

function callsIn(source: Source | undefined, usage: Usage): Node[] {
  return (source ? nodesIn(source.program) : [])
    .flatMap((node) => (node.type === 'ArrayExpression' ? node.elements : []))
    .filter(isPlainProviderCall)
    .filter((node) => usage.names.includes(calleeOf(node) ?? ''));
}

function removeNode(text: string, node: Node): string {
  const { start } = rangeOf(node);
  const within = (group: Group): string | undefined => {
    const item = group.items.find((other) => other.start <= start && start < other.end);
    if (item?.start === start) return cutItem(text, group, item);
    return item?.groups.map(within).find((result) => result !== undefined);
  };
  return within(outline(text, 'code')) ?? text;
}

function withoutUnusedImport(file: string, text: string, name: string): string {
  const source = tryParse(file, text);
  if (!source || usedNames(source.program).values.has(name)) return text;
  for (const declaration of importsOf(source)) {
    const specifier = declaration.specifiers.find(({ local }) => local.name === name);
    if (specifier)
      return removeNode(text, declaration.specifiers.length > 1 ? specifier : declaration);
  }
  return text;
}

function withoutNewCalls(file: string, text: string, was: string, usage: Usage): string {
  const [source, original] = [tryParse(file, text), tryParse(file, was)];
  if (!source || !original) return text;
  const compact = (from: Source, node: Node): string => textOf(from, node).replace(/[\s,'"]/g, '');
  const own = callsIn(original, usage).map((node) => compact(original, node));
  const added = callsIn(source, usage).filter((node) => {
    const at = own.indexOf(compact(source, node));
    if (at >= 0) own.splice(at, 1);
    return at < 0;
  });
  const rest = added
    .toSorted((a, b) => rangeOf(b).start - rangeOf(a).start)
    .reduce(removeNode, text);
  return added
    .flatMap(nodesIn)
    .flatMap((node) => calleeOf(node) ?? [])
    .reduce((edited, name) => withoutUnusedImport(file, edited, name), rest);
}

/**
 * Removes the HttpClient and animation providers that an installer added, if the app already had
 * its own.
 */
export async function dropRepeatedProviders(
  workspace: Workspace,
  changes: FileChanges,
): Promise<void> {
  const changed = new Set(changes.files().filter((file) => /(?<!\.spec)\.ts$/.test(file)));
  for (const usage of [HTTP_CLIENT, ANIMATIONS]) {
    if (![...changed].some((file) => scriptUses(file, changes.currentText(file) ?? '', usage)))
      continue;
    const hadOwn = [...appSources(workspace)].some(([file, text]) =>
      scriptUses(file, changed.has(file) ? (changes.previousText(file) ?? '') : text, usage),
    );
    // From Angular 21, HttpClient is provided by default.
    if (!hadOwn && (usage !== HTTP_CLIENT || workspace.angularMajor < 21)) continue;
    await changes.rewrite(
      (file) => changed.has(file),
      (file, text, was = '') => withoutNewCalls(file, text, was, usage),
    );
  }
}
