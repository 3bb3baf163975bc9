import { posix } from 'node:path';

/** Names by module. A module that starts with ./ is relative to the workspace. */
export type Imports = Record<string, string[]>;

/** A module as the given file has to name it. */
export function specifierIn(file: string, module: string): string {
  if (!module.startsWith('./')) return module;
  const path = posix.relative(`/${posix.dirname(file)}`, `/${module}`).replace(/\.ts$/, '');
  return path.startsWith('../') ? path : `./${path}`;
}

/** The reverse: a specifier in the given file, as a step names that module. */
export function moduleFrom(file: string, specifier: string): string {
  return specifier.startsWith('.') ? `./${posix.join(posix.dirname(file), specifier)}` : specifier;
}

export function localName(name: string): string {
  return name.replace(/^.* as /, '');
}

export function importLine(name: string, specifier: string): string {
  const clause = name.includes(' as ') ? name.replace(/^default as /, '') : `{ ${name} }`;
  return `import ${clause} from ${JSON.stringify(specifier)};`;
}
