// The one file in which a user fills in the settings of a derived recipe.
import { quoted } from '../recipes/client-settings.js';
import { openSetupAction } from '../recipes/open-setup-action.js';
import type { Imports, ManualAction, StepInput } from '../recipes/schema.js';
import { appFile } from '../recipes/steps.js';
import { oneLine, shorten } from '../system/text.js';
import type { DerivationInput } from './input.js';
import { placeholderFor } from './placeholders.js';

const FILLER_WORDS = ['ng', 'ng2', 'ngx', 'angular', 'angularx', 'core', 'js'];

function wordsOf(library: string): string[] {
  const [last = [], scope = []] = library
    .toLowerCase()
    .split('/')
    .reverse()
    .map((part) =>
      (part.match(/[a-z][a-z\d]*/g) ?? []).filter((own) => !FILLER_WORDS.includes(own)),
    );
  const words = last.length > 0 ? last : scope;
  // `app.config.ts` is the app's own file.
  return words.length === 0 || words.join() === 'app' ? ['library'] : words;
}

export class SettingsFile {
  /** The docs' example for each setting, or an empty string. */
  private readonly examples = new Map<string, string>();
  private readonly path: string;
  private readonly constant: string;

  constructor(private readonly input: Pick<DerivationInput, 'name' | 'workspace'>) {
    const words = wordsOf(input.name);
    const camelCase = words.map((word, at) =>
      at === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1),
    );
    this.path = appFile(input.workspace, `${words.join('-')}.config.ts`);
    this.constant = `${camelCase.join('')}Settings`;
  }

  /** The expression that reads a setting. */
  reference(name: string, example: string = ''): string {
    const stem = name.replace(/^\d+|\W/g, '') || 'value';
    const isTaken = (key: string): boolean =>
      example !== '' && ![example, ''].includes(this.examples.get(key) ?? '');
    let key = stem;
    for (let count = 2; isTaken(key); count++) key = `${stem}${count}`;
    this.examples.set(key, this.examples.get(key) || example);
    return `${this.constant}.${key}`;
  }

  /** The settings that this code reads. An expression that was given up may have asked for others. */
  usedIn(code: string): string[] {
    const words = new Set(code.split(/[^\w$.]+/));
    return [...this.examples.keys()].filter((key) => words.has(`${this.constant}.${key}`));
  }

  importsFor(code: string): Imports {
    return this.usedIn(code).length > 0 ? { [this.path]: [this.constant] } : {};
  }

  step(keys: readonly string[]): StepInput {
    const lines = keys.map(
      (key) => `  ${key}: ${quoted(placeholderFor(key, this.examples.get(key)))},`,
    );
    const head = `// Replace each YOUR_ placeholder. These values reach the browser, so none may be a secret.`;
    const text = `${head}\nexport const ${this.constant} = {\n${lines.join('\n')}\n};\n`;
    return { kind: 'file', file: this.path, text };
  }

  action(keys: readonly string[], source: string): ManualAction {
    const { name } = this.input;
    const settings = keys.map((key) => {
      const example = shorten(oneLine(this.examples.get(key) ?? ''), 60);
      return example ? `${key} (the docs' example is ${example})` : key;
    });
    return openSetupAction(name, {
      id: 'settings',
      what: `In ${this.path.slice(2)}, set ${settings.join(', ')} to your own. See ${source}.`,
      errorIfSkipped: `The app starts, but ${name} fails where it needs a real value.`,
      verification: `No value in ${this.path.slice(2)} holds YOUR_.`,
    });
  }
}
