import { isDeepStrictEqual } from 'node:util';
import { diffArrays } from 'diff';
import {
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  visit,
  type JSONPath,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import { indentAt, spliced } from '../../code/source.js';
import { deleteJson, insertJson, setJson } from '../../system/json.js';
import { indentUnit, reindented } from './indentation.js';

const LINE_WIDTH = 100;
// What may follow a value on its line: a comma, and comments.
const REST_OF_LINE = /^[ \t]*(,?)(?:[ \t]*\/\*.*?\*\/)*(?:[ \t]*\/\/.*)?/;

function treeOf(text: string): Node | undefined {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  return errors.length === 0 ? root : undefined;
}

function rangeOf({ offset, length }: Node): { start: number; end: number } {
  return { start: offset, end: offset + length };
}

function isSame(a: Node, b: Node): boolean {
  return isDeepStrictEqual(getNodeValue(a), getNodeValue(b));
}

function entriesOf({ children = [] }: Node): Map<string, Node> {
  return new Map(
    children.map(({ children: [key, value] = [] }) => [String(key?.value), value as Node]),
  );
}

function onOneLine(node: Node): string {
  if (node.type === 'property') return (node.children ?? []).map(onOneLine).join(': ');
  if (!node.children) return JSON.stringify(node.value);
  const inside = node.children.map(onOneLine).join(', ');
  return node.type === 'array' ? `[${inside}]` : inside === '' ? '{}' : `{ ${inside} }`;
}

/** Applies the differences between two JSON documents to the text of the first. */
class JsonPatcher {
  private readonly unit: string;

  constructor(
    public text: string,
    private readonly rewritten: string,
  ) {
    this.unit = indentUnit(text);
  }

  private nodeAt(path: JSONPath): Node {
    return findNodeAtLocation(treeOf(this.text) as Node, path) as Node;
  }

  private written(node: Node, at: number): string {
    return reindented(this.rewritten, rangeOf(node), indentAt(this.text, at), this.unit);
  }

  private replace(path: JSONPath, node: Node): void {
    const range = rangeOf(this.nodeAt(path));
    this.text = spliced(this.text, [{ ...range, text: this.written(node, range.start) }]);
  }

  /** Inserts an item or a property, formatted like its neighbor. */
  private insert(path: JSONPath, index: number, node: Node): void {
    const { children = [] } = this.nodeAt(path);
    const neighbour = children[Math.max(index - 1, 0)];
    if (!neighbour) {
      const [key, value] = node.type === 'property' ? (node.children ?? []) : [];
      this.text = value
        ? setJson(this.text, [...path, key?.value as string], getNodeValue(value))
        : insertJson(this.text, [...path, 0], getNodeValue(node));
      return;
    }
    const { start, end } = rangeOf(neighbour);
    const lineBreak = /\r?\n[ \t]*$/.exec(this.text.slice(0, start))?.[0];
    const item = lineBreak ? this.written(node, start) : onOneLine(node);
    const [rest = '', comma] = REST_OF_LINE.exec(this.text.slice(end)) ?? [];
    const splices =
      index === 0
        ? [{ start, text: `${item},${lineBreak ?? ' '}` }]
        : lineBreak && (comma || index === children.length)
          ? [
              { start: end, text: comma ? '' : ',' },
              { start: end + rest.length, text: `${lineBreak}${item}${comma}` },
            ]
          : [{ start: end, text: `,${lineBreak ?? ' '}${item}` }];
    this.text = spliced(this.text, splices);
  }

  private object(path: JSONPath, was: Node, now: Node): void {
    const [oldEntries, newEntries] = [entriesOf(was), entriesOf(now)];
    let previous: string | undefined;
    for (const [key, value] of newEntries) {
      const old = oldEntries.get(key);
      if (old) this.apply([...path, key], old, value);
      else {
        const keys = [...entriesOf(this.nodeAt(path)).keys()];
        const index = previous === undefined ? 0 : keys.indexOf(previous) + 1;
        this.insert(path, index, value.parent as Node);
      }
      previous = key;
    }
    for (const key of oldEntries.keys())
      if (!newEntries.has(key)) this.text = deleteJson(this.text, [...path, key]);
  }

  private array(path: JSONPath, was: Node, now: Node): void {
    const runs = diffArrays(was.children ?? [], now.children ?? [], { comparator: isSame });
    let index = 0;
    let outdated: Node[] = [];
    const deleteOutdated = (): void => {
      while (outdated.pop()) this.text = deleteJson(this.text, [...path, index]);
    };
    for (const { value: nodes, added, removed } of runs) {
      if (removed) outdated = [...nodes];
      else if (added) {
        for (const node of nodes) {
          const old = outdated.shift();
          if (old) this.apply([...path, index++], old, node);
          else this.insert(path, index++, node);
        }
      } else {
        deleteOutdated();
        index += nodes.length;
      }
    }
    deleteOutdated();
  }

  apply(path: JSONPath, was: Node, now: Node): void {
    if (isSame(was, now)) return;
    const textAt = (): string => {
      const { start, end } = rangeOf(this.nodeAt(path));
      return this.text.slice(start, end);
    };
    if (was.type !== now.type || !was.children || /^.\s*.$/.test(textAt()))
      return this.replace(path, now);
    this[was.type === 'array' ? 'array' : 'object'](path, was, now);

    const edited = textAt();
    const width = indentAt(this.text, this.nodeAt(path).offset).length + edited.length;
    const isTooLong = width > LINE_WIDTH && was.length <= LINE_WIDTH && !edited.includes('\n');
    if (isTooLong && commentsIn(edited).length === 0) this.replace(path, now);
  }
}

function commentsIn(text: string): string[] {
  const comments: string[] = [];
  visit(text, { onComment: (at, length) => void comments.push(text.slice(at, at + length)) });
  return comments;
}

/** The values of `rewritten`, with the layout, order and comments of `original` wherever they agree. */
export function keepJsonLayout(original: string, rewritten: string): string {
  const [was, now] = [treeOf(original), treeOf(rewritten)];
  if (!was || !now) return rewritten;
  const patch = new JsonPatcher(original, rewritten);
  patch.apply([], was, now);
  const patched = treeOf(patch.text);
  // The patch cannot handle duplicate keys or new comments. In that case, use the rewritten text.
  const comments = new Set(commentsIn(patch.text));
  const isComplete =
    patched && isSame(patched, now) && commentsIn(rewritten).every((text) => comments.has(text));
  return isComplete ? patch.text : rewritten;
}
