import { posix } from 'node:path';

/** Names by module. A module that starts with ./ is relative to the workspace. */
export type Imports = Record<string, string[]>;

/** The import specifier that the given file must use for a module. */
export function specifierIn(file: string, module: string): string {
  if (!module.startsWith('./')) return module;
  const path = posix.relative(`/${posix.dirname(file)}`, `/${module}`).replace(/\.ts$/, '');
  return path.startsWith('../') ? path : `./${path}`;
}

/** The reverse of `specifierIn`: it turns a file's specifier into a module as a recipe names it. */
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
