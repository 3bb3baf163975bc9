// Tries every regular expression in the source on texts made from it: the start of a match, then one part repeated.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, Script } from 'node:vm';
import { parse } from '@babel/parser';
import { traverseFast } from '@babel/types';
import { parseRegExpLiteral } from '@eslint-community/regexpp';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../../scripts/lib/commands.mjs';
import { read, SEEDED } from '../support/files.js';

// At this length, a pattern that is quadratic takes some milliseconds, and a cubic one many seconds.
const LENGTH = 3000;
const MAX_CPU_MS = 300;
const TEXTS = 30;
const CHARACTERS = [...'a A1-_./:,;=#*@|`\'"\\\t\n()[]{}<>'];

const choices = fc.sample(fc.nat(), { ...SEEDED, numRuns: 10_007, unbiased: true });
let drawn = 0;
const below = (count) => choices[drawn++ % choices.length] % count;
const oneOf = (items) => items[below(items.length)];

/** A text that the pattern is likely to match. */
function sample(node, flags) {
  if (node.type === 'Character') return String.fromCodePoint(node.value);
  if (node.type === 'Alternative') return node.elements.map((own) => sample(own, flags)).join('');
  if (node.type === 'Quantifier')
    return sample(node.element, flags).repeat(Math.min(Math.max(node.min, 1), 10));
  if (node.type === 'Assertion' || node.type === 'Backreference') return '';
  if (node.alternatives) return sample(oneOf(node.alternatives), flags);
  const set = new RegExp(node.raw, flags);
  return oneOf(CHARACTERS.filter((own) => set.test(own))) ?? '';
}

function patternsInSource() {
  const found = new Map();
  const root = join(CHECKOUT, 'src');
  for (const file of readdirSync(root, { recursive: true }).filter((own) => own.endsWith('.ts'))) {
    const tree = parse(read(root, file), { sourceType: 'module', plugins: ['typescript'] });
    traverseFast(tree, ({ type, pattern, flags, loc }) => {
      if (type === 'RegExpLiteral' && /[*+]|,\}/.test(pattern))
        found.set(`/${pattern}/${flags}`, `${file}:${loc.start.line}`);
    });
  }
  return found;
}

const search = new Script('text.replace(pattern, "")');
const context = createContext({});

/** Goes by CPU time. On a busy machine, a search that times out early is given longer. */
function isSlow(timeout = 2 * MAX_CPU_MS) {
  const before = process.cpuUsage();
  let hasEnded = true;
  try {
    search.runInContext(context, { timeout });
  } catch (error) {
    if (error.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    hasEnded = false;
  }
  if (process.cpuUsage(before).user / 1000 > MAX_CPU_MS) return true;
  return !hasEnded && isSlow(2 * timeout);
}

function slowText(literal) {
  const { pattern: tree, flags } = parseRegExpLiteral(literal);
  context.pattern = new RegExp(tree.raw, flags.raw);
  drawn = literal.length;
  for (let round = 0; round < TEXTS; round++) {
    const match = sample(tree, flags.raw.replace(/[gy]/g, '')) || 'a';
    const start = round % 3 === 0 ? 0 : below(match.length);
    const unit = match.slice(
      start,
      start + 1 + (round % 3 === 1 ? 0 : below(match.length - start)),
    );
    context.text = `${match.slice(0, start)}${unit.repeat(LENGTH / unit.length)}\0`;
    // A garbage collection can slow one search down, so a slow one is measured again.
    if (isSlow() && isSlow()) return JSON.stringify([match.slice(0, start), unit]);
  }
  return undefined;
}

test('finds a pattern that backtracks without end', () => {
  expect(slowText(String.raw`/^(\w+\s?)+$/`)).toBeDefined();
});

test('no pattern in the source does', { timeout: 300_000 }, () => {
  const patterns = [...patternsInSource()];
  expect(patterns.length).toBeGreaterThan(20);
  const slow = patterns.flatMap(([literal, place]) => {
    const text = slowText(literal);
    return text ? `${place} on ${text}` : [];
  });
  expect(slow).toEqual([]);
});
