import { createRequire } from 'node:module';
import type * as Babel from '@babel/parser';
import type { Comment, Node, Program } from '@babel/types';
import { IntegrateError } from '../system/errors.js';

/** A TypeScript file and its syntax tree. The path is relative to the workspace. */
export interface Source {
  file: string;
  text: string;
  program: Program;
  comments: Comment[];
}

export interface Range {
  start: number;
  end: number;
}

export interface Splice {
  start: number;
  end?: number;
  text: string;
}

const load = createRequire(import.meta.url);

export function parseSource(file: string, text: string): Source {
  // The parser is loaded on first use, because most commands parse nothing.
  const { parse } = load('@babel/parser') as typeof Babel;
  try {
    const { program, comments } = parse(text, {
      sourceType: 'module',
      plugins: ['typescript', 'decorators-legacy'],
      // Errors that leave the syntax readable are left for the build to report.
      errorRecovery: true,
      attachComment: false,
    });
    return { file, text, program, comments: comments ?? [] };
  } catch (error) {
    const { loc, message } = error as Babel.ParseError;
    if (!loc) throw error;
    throw new IntegrateError(
      'invalid-typescript',
      `${file}, line ${loc.line}, is not valid TypeScript: ${message.replace(/\.? \(\d+:\d+\)$/, '')}.`,
      'Fix that line and run again.',
    );
  }
}

/** Returns undefined where the text is not valid TypeScript. */
export function tryParse(file: string, text: string): Source | undefined {
  try {
    return parseSource(file, text);
  } catch (error) {
    if (error instanceof IntegrateError || error instanceof RangeError) return undefined;
    throw error;
  }
}

function isNode(value: unknown): value is Node {
  return typeof value === 'object' && value !== null && 'type' in value;
}

export function childrenOf(node: Node): Node[] {
  return Object.values(node).flat().filter(isNode);
}

/** Lists the node and all its descendants, parents first. */
export function nodesIn(node: Node): Node[] {
  const [found, waiting]: [Node[], Node[]] = [[], [node]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    found.push(next);
    for (const child of childrenOf(next).reverse()) waiting.push(child);
  }
  return found;
}

export function rangeOf(node: Node | Comment): Range {
  return { start: node.start as number, end: node.end as number };
}

export function textOf({ text }: Source, node: Node): string {
  const { start, end } = rangeOf(node);
  return text.slice(start, end);
}

export function nameOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Identifier') return node.name;
  return node?.type === 'StringLiteral' ? node.value : undefined;
}

/** The name of the called function: `f` for both `f()` and `a.f()`. */
export function calleeOf(node: Node | null | undefined): string | undefined {
  if (node?.type !== 'CallExpression') return undefined;
  return nameOf(node.callee.type === 'MemberExpression' ? node.callee.property : node.callee);
}

/** The function that a piece of code calls by its plain name, as in `provideRouter(routes)`. */
export function calledFunction(code: string): string | undefined {
  const [statement] = tryParse('', code)?.program.body ?? [];
  const call = statement?.type === 'ExpressionStatement' ? statement.expression : undefined;
  return call?.type === 'CallExpression' ? nameOf(call.callee) : undefined;
}

/** The offset after the whitespace and comments that start at an offset. */
export function skipTrivia({ text, comments }: Source, from: number): number {
  for (let at = from; ;) {
    const comment = comments.find(({ start }) => start === at);
    if (!comment && (at >= text.length || text.charAt(at).trim() !== '')) return at;
    at = comment ? rangeOf(comment).end : at + 1;
  }
}

/** The end of the line, if only whitespace and whole comments follow an offset on it. */
export function endOfBlankLine(source: Source, from: number): number | undefined {
  const { text, comments } = source;
  const lineFeed = text.indexOf('\n', from);
  const end = lineFeed < 0 ? text.length : lineFeed - Number(text[lineFeed - 1] === '\r');
  const isInComment = comments.map(rangeOf).some((own) => own.start < end && end < own.end);
  return skipTrivia(source, from) >= end && !isInComment ? end : undefined;
}

export function indentAt(text: string, offset: number): string {
  const lineStart = text.slice(0, offset).lastIndexOf('\n') + 1;
  return /^[ \t]*/.exec(text.slice(lineStart))?.[0] ?? '';
}

export function spliced(text: string, splices: readonly Splice[]): string {
  let [edited, at] = ['', 0];
  for (const splice of splices.toSorted((a, b) => a.start - b.start)) {
    edited += text.slice(at, splice.start) + splice.text;
    at = Math.max(at, splice.end ?? splice.start);
  }
  return edited + text.slice(at);
}
