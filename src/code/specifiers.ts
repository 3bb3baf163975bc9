import { posix } from 'node:path';

/** A module as the given file has to name it. */
export function specifierIn(file: string, module: string): string {
  if (!module.startsWith('./')) return module;
  const path = posix.relative(`/${posix.dirname(file)}`, `/${module}`).replace(/\.ts$/, '');
  return path.startsWith('../') ? path : `./${path}`;
}

export function localName(name: string): string {
  return name.replace(/^.* as /, '');
}

export function importLine(name: string, specifier: string): string {
  const clause = name.includes(' as ') ? name.replace(/^default as /, '') : `{ ${name} }`;
  return `import ${clause} from ${JSON.stringify(specifier)};`;
}
