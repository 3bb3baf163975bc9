import { posix } from 'node:path';
import type { OptionDefinition, RecipeContext } from './definition.js';
import { environmentOf } from './environments.js';
import type { ManualAction } from './schema.js';

/** Any value as a single-quoted string literal. */
export function quoted(value: unknown): string {
  const escaped = JSON.stringify(String(value)).slice(1, -1);
  return `'${escaped.replace(/\\.|'/g, (part) => ({ '\\"': '"', "'": "\\'" })[part] ?? part)}'`;
}

interface ResolvedSettings<Name extends string> {
  /** A TypeScript expression for each setting. */
  code: Record<Name, string>;
  /** The import line that those expressions need, if any. */
  imports: string;
  /**
   * The manual action for the placeholders, if any remain. The given `what` says where to find the
   * values.
   */
  actions: (action: ManualAction) => ManualAction[];
}

/** Whether a path such as `auth0.domain`, `firebaseConfig.appId` or `SENTRY_DSN` names the setting. */
function namesSetting(path: string, libraries: readonly string[], name: string): boolean {
  const letters = path.toLowerCase().replace(/[._]/g, '');
  return libraries.some((library) =>
    ['', 'config', 'options', 'settings'].some(
      (word) => letters === `${library}${word}${name}`.toLowerCase(),
    ),
  );
}

/**
 * A library's public settings. Each comes from `--set`, or else from the app's environment files,
 * or else is a placeholder with a manual action.
 */
export class ClientSettings<Name extends string> {
  constructor(private readonly placeholders: Record<Name, string>) {}

  private get names(): Name[] {
    return Object.keys(this.placeholders) as Name[];
  }

  get options(): Record<Name, OptionDefinition> {
    const options = this.names.map((name) => [
      name,
      { type: 'string', default: this.placeholders[name] },
    ]);
    return Object.fromEntries(options) as Record<Name, OptionDefinition>;
  }

  /**
   * Resolves the settings for code in `file`. `libraries` are the names that an environment file
   * may use for the library.
   */
  resolve(
    { workspace, options }: RecipeContext,
    file: string,
    libraries: readonly string[],
  ): ResolvedSettings<Name> {
    const environment = environmentOf(workspace);
    const pathOf = (name: Name): string | undefined =>
      options[name]
        ? undefined
        : environment?.settings.find((path) => namesSetting(path, libraries, name));
    const code = this.names.map((name) => [
      name,
      pathOf(name)
        ? `environment.${pathOf(name)}`
        : quoted(options[name] || this.placeholders[name]),
    ]);
    const module = posix
      .relative(posix.join('/', file, '..'), `/${environment?.file}`)
      .replace(/^(?!\.\.\/)/, './')
      .replace(/\.ts$/, '');
    const unset = this.names.filter((name) => !options[name] && !pathOf(name)).join(', ');
    const perBuild = environment
      ? ` Keep a value that differs between builds in ${environment.file} and its replacements.`
      : '';
    return {
      code: Object.fromEntries(code) as Record<Name, string>,
      imports: this.names.some(pathOf) ? `import { environment } from ${quoted(module)};\n` : '',
      actions: (action) => {
        const what = `Set ${unset} in ${posix.normalize(file)}. ${action.what}${perBuild}`;
        return unset === '' ? [] : [{ ...action, what }];
      },
    };
  }
}
