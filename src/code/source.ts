import { parse, type ParseError } from '@babel/parser';
import type { Node, Program } from '@babel/types';
import { IntegrateError } from '../system/errors.js';

/** A TypeScript file and its syntax tree. The path is relative to the workspace. */
export interface Source {
  file: string;
  text: string;
  program: Program;
}

export interface Splice {
  start: number;
  end?: number;
  text: string;
}

export function parseSource(file: string, text: string): Source {
  try {
    const { program } = parse(text, {
      sourceType: 'module',
      plugins: ['typescript', 'decorators-legacy'],
      // What only a compiler objects to is the build's business.
      errorRecovery: true,
      attachComment: false,
    });
    return { file, text, program };
  } catch (error) {
    const { loc, message } = error as ParseError;
    if (!loc) throw error;
    throw new IntegrateError(
      'invalid-typescript',
      `${file}, line ${loc.line}, is not valid TypeScript: ${message.replace(/\.? \(\d+:\d+\)$/, '')}.`,
      'Mend that line and run again.',
    );
  }
}

function isNode(value: unknown): value is Node {
  return typeof value === 'object' && value !== null && 'type' in value;
}

/** The node and all below it, parents first. */
export function nodesIn(node: Node): Node[] {
  return [node, ...Object.values(node).flat().filter(isNode).flatMap(nodesIn)];
}

export function rangeOf(node: Node): { start: number; end: number } {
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

/** `f` for both `f()` and `a.f()`. */
export function calleeOf(node: Node | null | undefined): string | undefined {
  if (node?.type !== 'CallExpression') return undefined;
  return nameOf(node.callee.type === 'MemberExpression' ? node.callee.property : node.callee);
}

export function indentAt(text: string, offset: number): string {
  const lineStart = text.slice(0, offset).lastIndexOf('\n') + 1;
  return /^[ \t]*/.exec(text.slice(lineStart))?.[0] ?? '';
}

export function spliced(text: string, splices: readonly Splice[]): string {
  return splices
    .toSorted((a, b) => a.start - b.start)
    .reduceRight(
      (edited, { start, end = start, text: inserted }) =>
        edited.slice(0, start) + inserted + edited.slice(end),
      text,
    );
}
