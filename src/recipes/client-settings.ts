import type { OptionDefinition } from './definition.js';
import type { ManualAction } from './schema.js';

/** A value as a string literal, whatever it holds. */
export function quoted(value: unknown): string {
  const escaped = JSON.stringify(String(value)).slice(1, -1);
  return `'${escaped.replace(/\\.|'/g, (part) => ({ '\\"': '"', "'": "\\'" })[part] ?? part)}'`;
}

/** Public settings of a library: each is what the user set, or a placeholder with a manual action. */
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

  /** Each as a string literal. */
  literals(given: Record<string, unknown>): Record<Name, string> {
    const literals = this.names.map((name) => [
      name,
      quoted(given[name] || this.placeholders[name]),
    ]);
    return Object.fromEntries(literals) as Record<Name, string>;
  }

  /** The action that replaces the placeholders, where any are left. `what` says where values are. */
  actions(given: Record<string, unknown>, file: string, action: ManualAction): ManualAction[] {
    const open = this.names.filter((name) => !given[name]).join(', ');
    const what = `Set ${open} in ${file.replace(/^\.\//, '')}. ${action.what}`;
    return open === '' ? [] : [{ ...action, what }];
  }
}
