import type { VersionGuess } from './dependency.js';
import { compareVersions, newest, parseVersion } from './versions.js';

export interface Requirement extends VersionGuess {
  name: string;
  isLocal: boolean;
}

export const REQUIREMENT_EXAMPLE: string = 'django==5.1.2';

const NAME_AND_REST = /^([a-z\d](?:[\w.-]*[a-z\d])?)\s*(?:\[[^\]]*\])?\s*(.*)$/is;
const CLAUSE = /^(?:===?|[~!<>]=|[<>])\s*[\w.*+!-]+$/;

/** The normal form of PEP 503, in which Flask_Login is flask-login. */
export function normalName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, '-');
}

function justAbove(version: string): string {
  const [major, minor, patch = 0] = parseVersion(version)?.release ?? [];
  return major === undefined ? version : `${major}.${minor}.${patch + 1}`;
}

function guessFromClauses(text: string): VersionGuess {
  const lowerBounds: string[] = [];
  for (const [, operator = '==', version = ''] of text.matchAll(
    /([=~!<>^]+)?\s*v?(\d[\w.*+!-]*)/g,
  )) {
    const isPin = /^=+$/.test(operator) && !version.includes('*');
    if (isPin) return { version, isExact: true };
    if (/^[!<]/.test(operator)) continue;
    lowerBounds.push(operator === '>' ? justAbove(version) : version.replace(/\.\*.*/, ''));
  }
  return { version: newest(lowerBounds), isExact: false };
}

/** Reads PEP 440 specifiers, and Poetry's: ^1.2, ~1.2, a bare pin, and alternatives with ||. */
export function guessFromSpecifiers(text: string): VersionGuess {
  const guesses = text.split(/\|\|?/).map(guessFromClauses);
  const [lowest] = guesses.sort((a, b) => compareVersions(a.version ?? '', b.version ?? ''));
  return { version: lowest?.version, isExact: guesses.length === 1 && lowest?.isExact === true };
}

/** Parses a PEP 508 requirement. It returns undefined if the text is not one. */
export function parseRequirement(text: string): Requirement | undefined {
  const [, spelling, rest = ''] = NAME_AND_REST.exec(text.trim()) ?? [];
  if (spelling === undefined) return undefined;
  const name = normalName(spelling);
  if (rest.startsWith('@')) {
    const isLocal = /^@\s*(?:(?:\w+\+)?file:|[./{]|[a-z]:\\)/i.test(rest);
    return { name, version: undefined, isExact: false, isLocal };
  }
  const specifiers = rest
    .replace(/;.*/s, '')
    .trim()
    .replace(/^\((.*)\)$/s, '$1');
  const clauses = specifiers.split(',').map((clause) => clause.trim());
  if (!clauses.every((clause) => clause === '' || CLAUSE.test(clause))) return undefined;
  return { name, ...guessFromSpecifiers(specifiers), isLocal: false };
}
