// jsonc-parser's own edits drop or move the comments beside a key that they remove or add.
import { applyEdits, parseTree, stripComments, type Node } from 'jsonc-parser';
import { settingKey, type SettingKey } from './fields.js';

function rootOf(text: string): Node {
  return parseTree(text, [], { allowTrailingComma: true }) as Node;
}

function endOf(node: Node): number {
  return node.offset + node.length;
}

function propertiesFor(text: string, key: SettingKey): Node[] {
  const properties = rootOf(text).children ?? [];
  return properties.filter(({ children }) => settingKey(String(children?.[0]?.value)) === key);
}

/** The offset of the comma that follows a property, past any comments. */
function commaAfter(text: string, property: Node | undefined): number | undefined {
  if (!property) return undefined;
  const rest = text.slice(endOf(property));
  const gap = /^(?:\s|\/\/[^\r\n]*|\/\*[^]*?\*\/)*/.exec(rest)?.[0].length ?? 0;
  return rest[gap] === ',' ? endOf(property) + gap : undefined;
}

function remove(text: string, property: Node): string {
  const siblings = property.parent?.children ?? [];
  const previous = siblings[siblings.indexOf(property) - 1];
  const comma = commaAfter(text, property) ?? commaAfter(text, previous);
  const isLastOnLine = /^,?[ \t]*[\r\n]/.test(text.slice(endOf(property)));
  const start = isLastOnLine ? text.slice(0, property.offset).trimEnd().length : property.offset;
  return applyEdits(text, [
    { offset: start, length: endOf(property) - start, content: '' },
    ...(comma === undefined ? [] : [{ offset: comma, length: 1, content: '' }]),
  ]);
}

function append(text: string, entry: string): string {
  const root = rootOf(text);
  const last = root.children?.at(-1);
  const brace = endOf(root) - 1;
  const end = text.slice(0, brace).trimEnd().length;
  const indent = /^[ \t]+(?=")/m.exec(stripComments(text))?.[0] ?? '  ';
  const appended = `${text.slice(0, end)}\n${indent}${entry}\n${text.slice(brace)}`;
  if (!last || commaAfter(text, last) !== undefined) return appended;
  return `${appended.slice(0, endOf(last))},${appended.slice(endOf(last))}`;
}

/** Sets a key to a JSON literal, under every spelling that the file has of it. */
export function withSetting(text: string, key: SettingKey, literal: string): string {
  const values = propertiesFor(text, key).flatMap(({ children }) => children?.[1] ?? []);
  if (values.length === 0) return append(text, `"${key}": ${literal}`);
  const edits = values.map(({ offset, length }) => ({ offset, length, content: literal }));
  return applyEdits(text, edits);
}

export function withoutSetting(text: string, key: SettingKey): string {
  const [property] = propertiesFor(text, key);
  return property ? withoutSetting(remove(text, property), key) : text;
}
