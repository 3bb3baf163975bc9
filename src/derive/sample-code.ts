// Parses pieces of the docs' code. A sample is seldom a whole program, so each piece is parsed alone.
import { parseExpression, type ParseError } from '@babel/parser';
import type { ImportDeclaration, Node } from '@babel/types';
import { tryParse } from '../code/source.js';

const MAX_EXPRESSION_LENGTH = 3000;
const MAX_CLOSERS = 40;
const MAX_IMPORTS = 30;
const CLOSERS = new Map([
  ['(', ')'],
  ['[', ']'],
  ['{', '}'],
]);
// Docs write an ellipsis for what they leave out.
const ELLIPSIS = /(?:\.{3}|…),?(?=[ \t]*(?:[}\])\n]|$))/g;

/** The expression that starts at `start` and ends with the partner of its first bracket. */
export function expressionAt(code: string, start: number): Node | undefined {
  const text = code
    .slice(start, start + MAX_EXPRESSION_LENGTH)
    .replace(ELLIPSIS, ({ length }) => ' '.repeat(length));
  const closer = CLOSERS.get([...text].find((character) => CLOSERS.has(character)) ?? '');
  let end = 0;
  for (let tries = 0; closer && tries < MAX_CLOSERS; tries++) {
    end = text.indexOf(closer, end) + 1;
    if (end === 0) break;
    try {
      return parseExpression(text.slice(0, end), { plugins: ['typescript'] });
    } catch (error) {
      const { loc, reasonCode = '' } = error as Partial<ParseError>;
      const isCutShort = (loc?.index ?? 0) >= end - 1 || reasonCode.startsWith('Unterminated');
      if (!isCutShort) break;
    }
  }
  return undefined;
}

/** The offsets at which a whole word stands. */
export function offsetsOf(word: string, code: string): number[] {
  const offsets: number[] = [];
  const isWordAt = (offset: number): boolean => /[\w$]/.test(code.charAt(offset));
  for (let at = code.indexOf(word); at >= 0; at = code.indexOf(word, at + word.length))
    if (!isWordAt(at - 1) && !isWordAt(at + word.length)) offsets.push(at);
  return offsets;
}

export function importsIn(code: string): ImportDeclaration[] {
  return offsetsOf('import', code)
    .slice(0, MAX_IMPORTS)
    .flatMap((start) => {
      const from = code.indexOf('from', start);
      const end = code.indexOf('\n', from);
      const text = from < 0 ? '' : code.slice(start, end < 0 ? undefined : end);
      const [first] = tryParse('sample.ts', text)?.program.body ?? [];
      return first?.type === 'ImportDeclaration' ? first : [];
    });
}

/** The value that a constant or a field of this name is given. A signal stands for its content. */
export function valueAssignedTo(name: string, code: string): Node | undefined {
  for (const at of offsetsOf(name, code).slice(0, MAX_IMPORTS)) {
    const [line = ''] = code.slice(at + name.length).split('\n', 1);
    const equals = line.indexOf(' =');
    const between = line.slice(0, equals).trim();
    if (equals < 0 || (between !== '' && !between.startsWith(':'))) continue;
    const start = at + name.length + equals + 2;
    const rest = line.slice(equals + 2).trim();
    const isScalar = ![...CLOSERS.keys()].some((bracket) => rest.includes(bracket));
    const value = isScalar
      ? expressionAt(`(${rest.split(';', 1).join()})`, 0)
      : expressionAt(code, start);
    const isSignal =
      value?.type === 'CallExpression' && 'name' in value.callee && value.callee.name === 'signal';
    if (value) return isSignal ? value.arguments[0] : value;
  }
  return undefined;
}
