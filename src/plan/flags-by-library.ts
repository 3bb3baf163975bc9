import { IntegrateError } from '../system/errors.js';
import type { LibraryRequest } from './requests.js';

type Named = Pick<LibraryRequest, 'name' | 'package' | 'word'>;

function hasName({ name, package: packageName, word: asked = name }: Named, word: string): boolean {
  return [name, packageName, asked].some((own) => own.toLowerCase() === word.toLowerCase());
}

function notInRun(flag: string, key: string, libraries: Named[], example: string): IntegrateError {
  const names = libraries.map(({ name }) => name);
  return new IntegrateError(
    'invalid-option',
    `${flag} ${key} does not name one of this run's libraries: ${names.join(', ')}.`,
    `Write it as: ${flag} ${names[0]}${example}`,
  );
}

/** Groups `LIB.OPTION` keys by library. A library's name may itself contain dots. */
export function optionsByLibrary(
  set: Record<string, unknown>,
  libraries: Named[],
): Map<string, Record<string, unknown>> {
  const grouped = new Map<string, Record<string, unknown>>();
  for (const [key, value] of Object.entries(set)) {
    const dot = key.lastIndexOf('.');
    const library = libraries.find((named) => dot > 0 && hasName(named, key.slice(0, dot)));
    if (!library) throw notInRun('--set', key, libraries, '.OPTION=VALUE');
    grouped.set(library.name, { ...grouped.get(library.name), [key.slice(dot + 1)]: value });
  }
  return grouped;
}

/** Groups `LIB=URL` values by library. A plain URL is accepted if only one library was requested. */
export function urlsByLibrary(
  urls: readonly string[],
  libraries: Named[],
  asked: Named[],
): Map<string, string[]> {
  const grouped = new Map<string, string[]>();
  for (const given of urls) {
    const [, name, url = given] = /^([^=:]+)=(.*)$/s.exec(given) ?? [];
    const only = asked.length === 1 ? asked[0] : undefined;
    const library = name === undefined ? only : libraries.find((named) => hasName(named, name));
    if (!library) throw notInRun('--url', given, libraries, '=https://example.com/docs');
    grouped.set(library.name, [...(grouped.get(library.name) ?? []), url]);
  }
  return grouped;
}
