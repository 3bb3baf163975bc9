import type { Declared } from './dependency.js';
import type { ProjectFile } from './project-file.js';
import { DEV_EXTRA } from './pyproject.js';
import { parseRequirement } from './python-requirement.js';

const TOKEN =
  /#.*|[rbfu]{0,2}(?:"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?)|\w+|[=!<>+]=|\S/gi;
const STRING = /^[ru]?("""|'''|"|')([^]*)\1$/i;
const MAX_DEPTH = 20;

/** A string in a value, and the key of the dictionary entry that it is in. */
interface Literal {
  text: string;
  key?: string;
}

/** Reads the literals of a Python file without running it. What code computes is not seen. */
class Literals {
  private readonly tokens: string[];
  /** The token indexes of the values that are assigned to each name, keyword or dictionary key. */
  private readonly values = new Map<string, number[]>();
  private readonly known = new Map<string, Literal[]>();

  constructor(source: string) {
    this.tokens = (source.match(TOKEN) ?? []).filter((token) => !token.startsWith('#'));
    this.tokens.forEach((token, at) => {
      const key = STRING.exec(token)?.[2];
      const isGiven = (key === undefined ? ['=', '+='] : [':']).includes(this.tokens[at + 1] ?? '');
      if (!isGiven) return;
      const starts = this.values.get(key ?? token) ?? [];
      this.values.set(key ?? token, starts);
      starts.push(at + 2);
    });
  }

  /** Returns the index after the brackets that open at `start`. */
  private skipBrackets(start: number): number {
    let [at, depth] = [start, 0];
    do {
      const token = this.tokens[at++] ?? '';
      depth += Number(/^[([{]$/.test(token)) - Number(/^[)\]}]$/.test(token));
    } while (depth > 0 && at < this.tokens.length);
    return at;
  }

  /** Reads one operand into `found`, and returns the index after it. */
  private operand(start: number, found: Literal[], depth: number, key?: string): number {
    const token = this.tokens[start] ?? '';
    const text = STRING.exec(token)?.[2];
    let end = start + 1;
    const own: Literal[] = [];
    if (text !== undefined) own.push(...text.split('\n').map((line) => ({ text: line, key })));
    else if (/^[([{]$/.test(token)) {
      end = this.skipBrackets(start);
      for (let at = start + 1, entry = key; at < end - 1 && depth < MAX_DEPTH;) {
        const isKey = token === '{' && this.tokens[at + 1] === ':';
        if (isKey) entry = STRING.exec(this.tokens[at] ?? '')?.[2];
        // The strings in a condition or a loop are not requirements.
        if (/^(if|for)$/.test(this.tokens[at] ?? ''))
          while (at < end - 1 && this.tokens[at] !== ',') at = this.skipBrackets(at);
        at = isKey ? at + 2 : this.operand(at, own, depth + 1, entry);
      }
    } else if (/^\w/.test(token) && depth < MAX_DEPTH) {
      own.push(...this.of(token, depth + 1).map((one) => ({ ...one, key: one.key ?? key })));
    }
    // The result of a call, an index or a format is not known.
    const isComputed = /^[\w"']/.test(token) && /^[(.[%]$/.test(this.tokens[end] ?? '');
    if (!isComputed) found.push(...own);
    while (isComputed && /^[(.[%]$/.test(this.tokens[end] ?? ''))
      end = this.skipBrackets(/[.%]/.test(this.tokens[end] ?? '') ? end + 1 : end);
    return end;
  }

  /** The strings that are assigned to a name, also through other names and added lists. */
  of(name: string, depth: number = 0): Literal[] {
    const known = this.known.get(name);
    if (known) return known;
    // A name may be assigned to itself, as in install_requires=install_requires.
    this.known.set(name, []);
    const found: Literal[] = [];
    for (const start of this.values.get(name) ?? []) {
      let at = this.operand(start, found, depth);
      while (this.tokens[at] === '+') at = this.operand(at + 1, found, depth);
    }
    const distinct = [...new Map(found.map((one) => [`${one.key} ${one.text}`, one])).values()];
    this.known.set(name, distinct);
    return distinct;
  }
}

function declared(file: ProjectFile, text: string, isDev: boolean): Declared[] {
  const { name, version, isExact = false, isLocal } = parseRequirement(text) ?? {};
  return name === undefined || isLocal
    ? []
    : [{ name, version, isExact, isDev, source: file.name }];
}

export function readSetupPy(file: ProjectFile): Declared[] {
  const literals = new Literals(file.text);
  return [
    ...literals.of('install_requires').flatMap(({ text }) => declared(file, text, false)),
    ...literals.of('tests_require').flatMap(({ text }) => declared(file, text, true)),
    ...literals
      .of('extras_require')
      .flatMap(({ text, key = '' }) => declared(file, text, DEV_EXTRA.test(key))),
  ];
}

/** setup.cfg is an INI file, in which a value goes on over indented lines. */
export function readSetupCfg(file: ProjectFile): Declared[] {
  let [section, key] = ['', ''];
  return file.text.split('\n').flatMap((whole) => {
    const line = whole.replace(/^\s*;.*|(^|\s)#.*/, '');
    section = /^\[(.*)\]/.exec(line)?.[1] ?? section;
    const [, name, value = line] = /^([\w.-]+)\s*[=:](.*)/.exec(line) ?? [];
    key = name ?? key;
    if (section === 'options.extras_require') return declared(file, value, DEV_EXTRA.test(key));
    const isList = section === 'options' && ['install_requires', 'tests_require'].includes(key);
    return isList ? declared(file, value, key === 'tests_require') : [];
  });
}
