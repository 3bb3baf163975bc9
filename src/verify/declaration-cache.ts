import { createRequire } from 'node:module';
import { join } from 'node:path';
import type TypeScript from 'typescript';

type Compiler = typeof TypeScript;

const DECLARATION_FILE = ['.d.ts', '.d.mts', '.d.cts'];

/** Wraps the factory of compiler hosts, so that its hosts share the declaration files that they parse. */
function withSharedDeclarations(ts: Compiler): Compiler['createIncrementalCompilerHost'] {
  const parsed = new Map<string, TypeScript.SourceFile>();
  const registry = ts.createDocumentRegistry();
  return (options, system) => {
    const host = ts.createIncrementalCompilerHost(options, system);
    const parse = host.getSourceFile.bind(host);
    // These are the options that change how a file is parsed or bound.
    const settings = registry.getKeyForCompilationSettings(options);
    host.getSourceFile = (file, format, ...rest) => {
      if (!DECLARATION_FILE.some((ending) => file.endsWith(ending)))
        return parse(file, format, ...rest);
      const { languageVersion, impliedNodeFormat, jsDocParsingMode } =
        typeof format === 'object' ? format : { languageVersion: format };
      const key = [file, settings, languageVersion, impliedNodeFormat, jsDocParsingMode].join('|');
      const known = parsed.get(key);
      if (known && known.text === host.readFile(file)) return known;
      const source = parse(file, format, ...rest);
      if (source) parsed.set(key, source);
      return source;
    };
    return host;
  };
}

/**
 * Makes the builds of this process reuse a parsed declaration file while its text is the same, as
 * TypeScript's language service does. Parsing them is nearly half of a small app's build. It must be
 * called before Angular's builder loads TypeScript.
 */
export function shareParsedDeclarations(root: string): void {
  const load = createRequire(join(root, 'package.json'));
  const ts = load('typescript') as Compiler;
  const loaded = load.cache[load.resolve('typescript')];
  if (!loaded) return;
  // TypeScript's exports cannot be redefined, so the builder's `require` gets a copy.
  loaded.exports = Object.defineProperties(
    {},
    {
      ...Object.getOwnPropertyDescriptors(ts),
      createIncrementalCompilerHost: { value: withSharedDeclarations(ts), enumerable: true },
    },
  );
}

/** Fills the cache with the declaration files of a TypeScript project. Returns whether it could read that. */
export function parseDeclarations(root: string, tsConfig: string): boolean {
  const ts = createRequire(join(root, 'package.json'))('typescript') as Compiler;
  const configHost = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (): void => undefined };
  const config = ts.getParsedCommandLineOfConfigFile(join(root, tsConfig), {}, configHost);
  if (!config) return false;
  const host = ts.createIncrementalCompilerHost(config.options);
  // Angular's builder sets the same mode. A file that was parsed in another would not be reused.
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  ts.createProgram(config.fileNames, config.options, host).getTypeChecker();
  return true;
}
